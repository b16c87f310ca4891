"""The method fem for discs: the 2-D plate. A newcomer starts with morley_forms.py."""
