"""Who is at the keyboard: passwords, PINs, codes and tokens, and the limits on guessing them."""
