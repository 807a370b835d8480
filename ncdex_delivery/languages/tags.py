"""`{% t %}…{% endt %}` for a template's own words, and `|t` for words that were made elsewhere."""

import html
from typing import Any

from django import template
from django.template.base import Node, NodeList, Parser, TextNode, Token, VariableNode
from django.utils.html import escape
from django.utils.safestring import SafeString

from ncdex_delivery.languages.catalogue import ENGLISH, catalogue, current, filled, translate

register = template.Library()


@register.filter
def t(text: object) -> object:
    own = translate(str(text)) if text else ""
    return text if own in ("", str(text)) else own


class Words(Node):
    """Each variable or `{% slot %}` in it is a numbered place in its message."""

    def __init__(self, nodelist: NodeList) -> None:
        self.nodelist = nodelist
        self.slots: list[Node] = []
        message = ""
        for node in nodelist:
            if isinstance(node, TextNode):
                message += html.unescape(node.s)
            elif isinstance(node, VariableNode) and "pluralize" in node.filter_expression.token:
                message += "(s)"
            else:
                message += f"{{{len(self.slots)}}}"
                self.slots.append(node)
        self.message = " ".join(message.split())

    def render(self, context: Any) -> str:
        language = current.get()
        own = language != ENGLISH and catalogue(language).messages.get(self.message)
        if not own:
            return self.nodelist.render(context)
        return SafeString(
            filled(escape(own), [str(slot.render_annotated(context)) for slot in self.slots])
        )


@register.tag("t")
def words(parser: Parser, token: Token) -> Words:
    nodelist = parser.parse(("endt",))
    parser.delete_first_token()
    return Words(nodelist)


@register.simple_block_tag
def slot(content: str) -> str:
    """Markup that a translation moves as one piece."""
    return content
