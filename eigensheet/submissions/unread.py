"""What stands in a text for something that was shown, but is not text. A person marks it."""

PICTURE, EQUATION, SYMBOL, STRUCK_OUT = "[picture]", "[equation]", "[symbol]", "[struck out?]"


def has_unread(text: str) -> bool:
    return any(each in text for each in (PICTURE, EQUATION, SYMBOL, STRUCK_OUT, "\ufffd"))
