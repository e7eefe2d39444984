"""Running a user's Python code in another process, so that a hang, an exit or a crash in C spoils nothing else.

Three processes take part. The *caller* (helper.py) sends requests and keeps the time. The *helper* (serving.py) loads
the user's code once, and answers them. Between the two stands a *keeper* (keeper.py), which runs no code of the user's:
it starts the helper, and ends whatever that leaves behind, even if the caller was killed.

Each is a new Python, on every system, since a fork with no exec is unsafe on macOS and hangs a thread pool on Linux.
Each inherits its descriptors. None is sent through a socket, where macOS may lose it.
"""
