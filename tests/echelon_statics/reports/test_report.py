"""`report` and `statics report`, in each format."""

import re
from dataclasses import replace

import pytest
from markdown_it import MarkdownIt

import echelon_statics as es
from echelon_statics.cli import main
from echelon_statics.reports import pdf
from echelon_statics.reports.html import page
from propositions.audit.run import paper_claims, select
from symbolic.language.parse import parse
from symbolic.typeset.blocks import Display, Paragraph
from symbolic.typeset.formulas import Math

paper = pytest.mark.xdist_group("paper")
MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def written(audit, path, **options):
    es.report(audit, path, **options)
    return path.read_text("utf-8")


@paper
def test_the_paper_s_report_compiles_with_every_claim(paper_audit, tmp_path, typeset):
    source = written(paper_audit, tmp_path / "audit.tex")
    assert "U+" not in source
    text = typeset(source).replace(" ", "")
    sections = ("Summary", "Contents", "Notation", "Findings", "Lemmas", "Claimsand", "Reference")
    places = [source.replace(" ", "").replace("tableofc", "*{C").index(name) for name in sections]
    assert places == sorted(places)
    assert "10.1287/opre.1070.0406" in text
    evidence = source[source.index("Claims and evidence") :]
    evidence = re.sub(r"\\allowbreak\s?|\\|\{\}", "", evidence)
    for finding in paper_audit.findings:
        assert re.search(re.escape(finding.claim.id) + "}", evidence), finding.claim.id


@paper
def test_the_statics_share_their_proofs(paper_audit):
    chosen = {claim.id for claim in select(paper_claims(), ["7", "8", "12", "13"])}
    findings = tuple(f for f in paper_audit.findings if f.claim.id in chosen)
    source = es.latex(replace(paper_audit, findings=findings), document=True)
    assert len(source) < 100_000
    assert "As in Proposition 7(a)" in source


@paper
def test_the_paper_s_audit_fits_a_bare_article(paper_audit, typeset):
    assert "Proposition 13" in typeset(es.latex(paper_audit))


@paper
def test_the_paper_s_page_shows_its_mathematics_offline(paper_audit, tmp_path, browse):
    source = written(paper_audit, tmp_path / "audit.html")
    assert not re.search(r"<script|<link|src=|url\(|://", source)
    text = browse(tmp_path / "audit.html")["text"]
    assert all(finding.claim.id in text for finding in paper_audit.findings)


@paper
def test_markdown_leaves_the_paper_s_formulas_alone(paper_audit, tmp_path):
    source = written(paper_audit, tmp_path / "audit.md")
    formulas = r"\$\$.*?\$\$|\$.*?\$"
    rendered = MARKDOWN.render(source).replace("&amp;", "&")
    assert re.findall(formulas, rendered) == re.findall(formulas, source) != []


@paper
def test_the_findings_are_the_failures_worded_fairly(paper_audit, tmp_path):
    text = written(paper_audit, tmp_path / "findings.md", findings_only=True)
    causes = re.split(r"^\*\*\d+\. ", text.partition("## Verdicts")[0], flags=re.M)[1:]
    named = [re.findall("`(.*?)`", re.search(r"\*Refuted:\*.*?`\. ?", c)[0]) for c in causes]
    failing = [f.claim.id for f in paper_audit.findings if f.result.verdict == "refuted"]
    assert sorted(id for ids in named for id in ids) == sorted(failing)
    assert all("*Counterexample*" in cause and "What holds instead" in cause for cause in causes)
    assert named[0] == ["2.1/lower", "14/lower"] and "6/lower-discrete" in named[-1]
    assert "fails in 26 of 160" in causes[0]
    assert "as printed" in text
    # A cost bound is defined at the last stage.
    assert not re.search(r"C_\{N[-+]\} = [^&]*j", text)


def test_the_findings_alone_do_not_depend_on_the_search(awkward, tmp_path):
    def elsewhere(finding):
        result = replace(finding.result, counterexample={"c": "7"}, cases=1, _explain=tuple)
        return replace(finding, result=result)

    other = replace(awkward, findings=tuple(map(elsewhere, awkward.findings)))
    pages = {written(audit, tmp_path / "f.md", findings_only=True) for audit in (awkward, other)}
    assert len(pages) == 1


def test_names_stay_text_in_html(awkward, tmp_path, browse):
    es.report(awkward, tmp_path / "audit.html")
    seen = browse(tmp_path / "audit.html")
    assert not {"b", "i"} & set(seen["tags"])
    claim = awkward.findings[0].claim
    for name in (awkward.title, claim.id, claim.source, claim.reading):
        assert name in seen["text"]
    assert "цена" in "".join(seen["text"].split())


def test_long_formulas_show_in_html(tmp_path, browse):
    terms = " + ".join(f"a{n}*x^{n}" for n in range(2, 30))
    formula = Math(parse(f"max(sqrt({terms}), abs({terms}))/({terms}) >= é/x"))
    (tmp_path / "long.html").write_text(page([Paragraph([formula, Display(formula)])], ""), "utf-8")
    assert browse(tmp_path / "long.html")["formulas"] > 10


def test_names_stay_text_in_markdown(awkward, tmp_path):
    tokens = MARKDOWN.parse(written(awkward, tmp_path / "audit.md"))
    texts = [child.content for t in tokens for child in t.children or () if child.type == "text"]
    claim = awkward.findings[0].claim
    for name in (awkward.title, claim.id, claim.source, claim.reading):
        assert any(name in text for text in texts)


def test_the_command_writes_a_pdf_and_nothing_else(awkward_file, tmp_path, pdf_text, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["report", str(awkward_file), "-o", "my audit.PDF"]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["my audit.PDF"]
    assert "2 claims were checked: 1 proved and 1 refuted." in pdf_text(tmp_path / "my audit.PDF")


@pytest.mark.parametrize(
    ("flags", "start", "proofs"),
    [
        ([], "# 50%", True),
        (["--format", "html"], "<!DOCTYPE", True),
        (["--findings-only"], "#", False),
    ],
)
def test_without_a_file_the_report_is_printed(awkward_file, capsys, flags, start, proofs):
    assert main(["report", str(awkward_file), *flags]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith(start)
    assert ("Proof." in printed) == proofs


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["-o", "audit.docx"], "not one of tex, pdf, md, html"),
        (["--format", "rtf"], "'rtf'"),
        (["--format", "pdf"], "-o FILE"),
        (["-o", "nowhere/audit.md"], "nowhere: No such folder"),
        (["-o", "audit.pdf"], "texlive-latex-base"),
    ],
)
def test_what_cannot_be_written_is_said_before_the_audit(flags, cause, capsys, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert main(["report", "no-such-claim", *flags]) == 2
    assert cause in capsys.readouterr().err


def test_a_failure_of_tex_is_named(pdf_text):
    with pytest.raises(ValueError, match="Undefined control sequence"):
        pdf.compile_pdf(r"\nonsense")


def test_tex_has_no_shell(tmp_path, pdf_text):
    source = r"\documentclass{article}\begin{document}mode \the\pdfshellescape\end{document}"
    (tmp_path / "mode.pdf").write_bytes(pdf.compile_pdf(source))
    assert "mode 0" in pdf_text(tmp_path / "mode.pdf")
