"""The method fem for discs: the 2-D plate. The easiest place to start is morley/forms.py."""
