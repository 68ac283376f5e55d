from surveys.models.answers import Admission, Answer
from surveys.models.experts import Expert, ExpertClass
from surveys.models.surveys import Invitation, Question, Survey

__all__ = ["Admission", "Answer", "Expert", "ExpertClass", "Invitation", "Question", "Survey"]
