"""The app includes every module here that has a `router`. All under /v1 is behind the keys."""
