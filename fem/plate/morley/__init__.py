"""The textbook plate, on scikit-fem's public interface. Read forms.py, prestress.py, model.py."""
