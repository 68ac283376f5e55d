from django import forms


class BacktestForm(forms.Form):
    items = forms.IntegerField(label="Items an asset", min_value=1, max_value=1000)
