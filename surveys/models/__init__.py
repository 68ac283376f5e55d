from surveys.models.answers import Answer, ConsistencyOverride
from surveys.models.experts import Expert, ExpertClass
from surveys.models.surveys import Invitation, Question, Survey

__all__ = ["Answer", "ConsistencyOverride", "Expert", "ExpertClass", "Invitation", "Question", "Survey"]
