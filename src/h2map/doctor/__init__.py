"""`h2map doctor`: whether this machine can run a config. It changes nothing."""
