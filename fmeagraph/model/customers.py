"""Whom an effect hits. Process FMEAs write that before it, as in "End user: Door rusts"."""

import re

from .text import text_key

_CUSTOMER = re.compile(
    r"(?:(?:end|final) ?)?(?:user|customer|consumer)|(?:vehicle |machine )?operator"
    r"|(?:this|own|next|later|subsequent|downstream) (?:step|operation|process|station)s?"
    r"|(?:your|own|our|ship[- ]to|customer(?:'s)?|assembly|oem) plant|in[- ]plant|oem"
    r"|manufacturing(?: and assembly)?|assembly|finishing|dealer|regulations?"
    r"|(?:end)?(?:kunde|nutzer)|eigenes werk|beliefertes werk|montage|folgeprozess"
    r"|cliente|cliente? final|usuario final|utilisateur final"
    r"|最终用户|顾客|客户|本工序|下道?工序|потребитель|مشتری(?: نهایی)?"
)
_PREFIX = re.compile(r"([^:：\n]{2,30})[:：]\s*(\S.*)", re.DOTALL)


def is_customer(text: str) -> bool:
    return _CUSTOMER.fullmatch(text_key(text)) is not None


def split_customer(effect: str) -> tuple[str | None, str]:
    """Return the customer that an effect's text begins with, if any, and the effect itself.

    >>> split_customer("End user: Door rusts"), split_customer("Pump A: Stops")
    (('End user', 'Door rusts'), (None, 'Pump A: Stops'))
    """
    match = _PREFIX.fullmatch(effect) if ":" in effect or "：" in effect else None
    return (match[1].strip(), match[2]) if match and is_customer(match[1]) else (None, effect)
