from django.urls import path

from surveys.answers import views

ANSWERING: list[tuple[str, str, views.Page]] = [
    ("", "", views.start),
    ("<int:number>/", "_question", views.question),
    ("<int:number>/reading/", "_reading", views.reading),
    ("<int:number>/weights/", "_weights", views.weights),
]

urlpatterns = [
    *(path(f"answer/<str:token>/{tail}", views.by_link(page), name=f"answer{name}") for tail, name, page in ANSWERING),
    *(
        path(f"invitations/<int:pk>/enter/{tail}", views.by_engineer(page), name=f"enter{name}")
        for tail, name, page in ANSWERING
    ),
]
