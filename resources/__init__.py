"""Methods, examples, translations, vocabulary and icons."""
