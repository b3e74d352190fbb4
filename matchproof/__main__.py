"""`python -m matchproof`, and the `matchproof` command."""

import sys

from matchproof._packages import load, put_ours_first


def main() -> int:
    put_ours_first()
    status: int = load("service.cli").main()
    return status


if __name__ == "__main__":
    sys.exit(main())
