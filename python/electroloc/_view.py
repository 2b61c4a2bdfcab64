"""The view of a result in Jupyter."""

import html

# A notebook is saved with its views, so a larger report is left out.
LARGEST_REPORT = 8_000_000
ALERT = "border-left: 4px solid #c0392b; padding-left: 8px; white-space: pre-wrap"


def of_result(text: str, contradiction: str | None, report: str) -> str:
    """The figures, and the report in a frame that keeps its scripts and styles from the notebook."""
    parts = [f'<pre style="white-space: pre-wrap">{html.escape(text)}</pre>']
    if contradiction is not None:
        parts.insert(0, f'<pre style="{ALERT}"><b>Not guaranteed.</b> {html.escape(contradiction)}</pre>')
    if len(report) > LARGEST_REPORT:
        parts.append("<p>The report is too large to show here. Save <code>result.report</code> as an HTML file.</p>")
    else:
        parts.append(
            '<iframe title="The report" sandbox="allow-scripts" style="width: 100%; height: 720px; border: 0" '
            f'srcdoc="{html.escape(report)}"></iframe>'
        )
    return f"<div>{''.join(parts)}</div>"
