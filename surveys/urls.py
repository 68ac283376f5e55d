from django.urls import path

from surveys.views import answering, experts, invitations, surveys

ANSWERING: list[tuple[str, str, answering.Page]] = [
    ("", "", answering.start),
    ("<int:number>/", "_question", answering.question),
    ("<int:number>/reading/", "_reading", answering.reading),
    ("<int:number>/weights/", "_weights", answering.weights),
]

urlpatterns = [
    path("experts/", experts.experts, name="experts"),
    path("experts/new/", experts.expert, name="expert_new"),
    path("experts/<int:pk>/", experts.expert, name="expert_edit"),
    path("experts/classes/", experts.classes, name="expert_classes"),
    path("surveys/", surveys.surveys, name="surveys"),
    path("types/<int:pk>/surveys/new/", surveys.survey_new, name="survey_new"),
    path("surveys/<int:pk>/", surveys.survey, name="survey"),
    path("surveys/<int:pk>/act/", surveys.survey_act, name="survey_act"),
    path("surveys/<int:pk>/results/", surveys.survey_results, name="survey_results"),
    path("surveys/<int:pk>/admit/", surveys.survey_admit, name="survey_admit"),
    path("invitations/<int:pk>/", invitations.invitation, name="invitation"),
    path("invitations/<int:pk>/act/", invitations.invitation_act, name="invitation_act"),
    path("invitations/<int:pk>/workbook/", invitations.invitation_workbook, name="invitation_workbook"),
    *(
        path(f"answer/<str:token>/{tail}", answering.by_link(page), name=f"answer{name}")
        for tail, name, page in ANSWERING
    ),
    *(
        path(f"invitations/<int:pk>/enter/{tail}", answering.by_engineer(page), name=f"enter{name}")
        for tail, name, page in ANSWERING
    ),
]
