"""The whole drum. Its public names are those at the top of `ropedrum`."""
