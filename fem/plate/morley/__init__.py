"""The textbook path, on scikit-fem's public interface: forms.py, then prestress.py and model.py."""
