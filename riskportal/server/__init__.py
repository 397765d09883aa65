"""The web server's worker. An event loop deals with the clients, so that a thread is taken only to compute."""
