from .computed import computed_values

for (source, quantity), value in computed_values().items():
    print(f"{source}: {quantity}: {value:.8g}")
