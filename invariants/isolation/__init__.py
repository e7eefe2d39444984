"""Running a user's Python code in another process, so that a hang, an exit or a crash in C spoils nothing else.

Three processes take part. The *caller* (helper.py) sends requests and keeps the time. The *helper* loads the user's
code once, and answers them. Between the two stands a *keeper* (keeper.py), which runs no code of the user's: it forks a
new helper when one is needed, and ends whatever a helper leaves behind, even if the caller was killed.
"""
