from uncertainty_app.registry.forms.instruments import CustomerForm, InstrumentForm

__all__ = ["CustomerForm", "InstrumentForm"]
