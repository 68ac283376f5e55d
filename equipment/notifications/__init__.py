"""E-mail and the webhook, sent through one outbox."""
