"""What the transforms share."""

from docutils import nodes
from sphinx.environment import BuildEnvironment


def latex(source: str) -> nodes.raw:
    return nodes.raw("", source, format="latex")


def insert_before(node: nodes.Element, new: nodes.Node) -> None:
    node.parent.insert(node.parent.index(node), new)


def page_of(node: nodes.Element) -> str:
    """The name of the source page that a node of the assembled book came from."""
    ancestor = node.parent
    while "docname" not in ancestor:
        ancestor = ancestor.parent
    return str(ancestor["docname"])


def website_number(env: BuildEnvironment, node: nodes.Element, kind: str) -> str:
    """The number that the website shows on a figure, equation or exercise; empty if none."""
    numbers = env.toc_fignumbers.get(page_of(node), {}).get(kind, {})
    return ".".join(map(str, numbers.get(node["ids"][0], ()))) if node["ids"] else ""
