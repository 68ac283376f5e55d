from django import forms

from equipment.common.widgets import Moment, lines
from equipment.records.fields import PhotosField, WaitedField


class RepairForm(forms.Form):
    note = forms.CharField(label="What was done?", required=False, max_length=5000, widget=lines())
    at = forms.DateTimeField(label="When, if not just now?", required=False, widget=Moment())
    photos = PhotosField()
    waited = WaitedField()
