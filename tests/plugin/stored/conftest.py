# Known bugs as release 74a8bb0 stored them. They are data for test_known_bugs.py, and no regression tests.
collect_ignore_glob = ["*"]
