"""The recipes, by family. Each module offers `recipes()`, and `vid2prog_strategies.catalogue` lists the modules."""
