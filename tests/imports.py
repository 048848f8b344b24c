"""What a file imports."""

import ast


def imports(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file}: a relative import would escape the workflow's fingerprints"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
