import signal


def pytest_configure():
    """A shell's background job ignores Ctrl-C, and so would the tests of Ctrl-C and the processes that they start."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
