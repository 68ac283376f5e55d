"""Signing in through an OpenID Connect provider. It is off unless WEAKLINK_OIDC_ISSUER is set."""
