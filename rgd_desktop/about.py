"""The product's name and versions."""

PRODUCT = "RGD Desktop"
VERSION = "1.1.0"


def version_text() -> str:
    """The versions of the product and of the HiGHS library that it has loaded."""
    import highspy

    return f"{PRODUCT} {VERSION} (HiGHS {highspy.Highs().version()})"
