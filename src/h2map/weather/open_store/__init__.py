"""ERA5 from Earthmover's open Icechunk store, which needs no account."""
