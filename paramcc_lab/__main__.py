"""``python -m paramcc_lab`` is the ``paramcc`` command."""

from paramcc_lab.cli import app

if __name__ == "__main__":
    app(prog_name="paramcc")
