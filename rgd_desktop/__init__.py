"""RGD Desktop: files, command line and window round the `solver` engine."""
