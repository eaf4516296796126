"""Small pieces of wording: a number with its noun, and text that is safe to print."""


def count(number: int, noun: str, plural: str = "") -> str:
    """Write "1 node" or "2,000 nodes"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {plural or noun + 's'}"


def printable(text: object) -> str:
    """Keep a user's text from breaking the line, or from steering the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))
