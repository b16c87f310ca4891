"""Critical speeds, temperatures and forces, Campbell diagrams and tensioning."""

__all__: list[str] = []
