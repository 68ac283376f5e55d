"""The pages that show what each event's figures rest on."""
