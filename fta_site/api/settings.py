"""The settings of Django REST framework and of the schema. The site's settings import them."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "fta_site.api.access.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["fta_site.api.access.HasRole"],
    "DEFAULT_PARSER_CLASSES": ["fta_site.api.wire.Parser"],
    "DEFAULT_RENDERER_CLASSES": ["fta_site.api.wire.Renderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "fta_site.api.wire.Negotiation",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "fta_site.api.wire.Pages",
    "DEFAULT_SCHEMA_CLASS": "fta_site.api.schema.Schema",
    "EXCEPTION_HANDLER": "fta_site.api.errors.respond",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Weaklink API",
    "VERSION": "1",
    "DESCRIPTION": "Send a token as `Authorization: Bearer TOKEN`. It can do what its user can do on the pages.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],  # choices stay in place, so that no generated name becomes part of the contract
}
