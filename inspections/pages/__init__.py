"""The pages that draw on many subjects: an asset, a defect, the journal and a sheet."""
