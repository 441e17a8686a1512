"""From one document to another: pitch notations, chant as Humdrum, and lyrics."""
