"""The robust dispatch engine. It reads no files, prints nothing and knows nothing of Qt."""
