"""What blocks an asset, and why: holds, follow-ups, permits and waivers."""
