"""`python -m gridsol`."""

from gridsol.cli import main

if __name__ == "__main__":
    main()
