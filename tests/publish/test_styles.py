"""The theme's style sheets lose only rules that could never apply."""

import pytest

from musselbook.publish._styles import Classes, pruned

PAGE = """<p class="here also">gone</p><script>node.classList.add("inline")</script>"""
SCRIPT = """add("named"); add(`tip-${side}`); add("bar-" + n)"""
CLASSES = Classes([PAGE], [SCRIPT])


@pytest.mark.parametrize(
    "sheet",
    [
        "p{margin:.5em}.here.also>a{top:0}",
        ".inline{top:0}.named{top:0}.tip-left{top:0}.bar-2{top:0}",
        ".gone,.here{top:0}",
        "p:not(.gone){top:0}:is(.gone,p:not(.x)){top:0}",
        'a[href$=".gone"]{top:0}',
        r".a\.gone{top:0}",
        '.here:after{content:"}.gone{"}',
        "/* .gone{top:0} */",
        '@import "a.gone";@layer a.gone{}@font-face{src:url(a.gone)}',
        "@keyframes fade{0.5%{top:0}to{top:1px}}",
    ],
)
def test_what_might_apply_is_kept(sheet):
    assert pruned(sheet, CLASSES) == sheet


@pytest.mark.parametrize(
    ("sheet", "left"),
    [
        (".gone{top:0}p{top:0}", "p{top:0}"),
        (".here .gone,.here.lost:not(.x){top:0}", ""),
        ('.gone{content:"}"}p{top:0}', "p{top:0}"),
        ("@media (width>.5em){.gone{top:0}p{top:0}}", "@media (width>.5em){p{top:0}}"),
        ('@charset "UTF-8";.gone{background:url(a/b.png)}', '@charset "UTF-8";'),
    ],
)
def test_what_needs_a_missing_class_goes(sheet, left):
    assert pruned(sheet, CLASSES) == left
