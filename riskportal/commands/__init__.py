"""One module per subcommand, each with `configure(parser)` and `run(arguments)`, and what they share."""
