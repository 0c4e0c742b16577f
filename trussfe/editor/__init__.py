"""The editor in the browser: a server on this machine, and its page. It shows what the library computes."""
