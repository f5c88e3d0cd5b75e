"""The budget report: a revision, its result and how that was calculated, as a PDF."""

from pathlib import Path

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.engine import ANALYTICAL, Budget, BudgetError, evaluate, text_of
from calculations.models import Run
from calculations.pdf import PdfError, render_pdf
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.validation import warnings_of
from uncertainty_app.common.errors import Refused
from uncertainty_app.presentation.several_results import stated_results
from uncertainty_app.registry.models import Laboratory

MOST_READINGS = 200


def report_job(revision_id: int) -> bytes:
    try:
        return report_pdf(Revision.objects.get(pk=revision_id))
    except Revision.DoesNotExist as error:
        raise Refused(_("This revision has been discarded.")) from error
    except (BudgetError, PdfError) as error:
        raise Refused(_("The report cannot be made yet. %s") % error) from error


def report_pdf(revision: Revision) -> bytes:
    """With the Monte Carlo run that stands for the revision, if there is one. Raises BudgetError or PdfError."""
    budget = Budget.from_dict(revision.document())
    run = revision.finished_run()
    evaluation = run.evaluation if run and run.evaluation else evaluate(budget, methods=ANALYTICAL)
    sheets = (Path(str(finders.find(f"presentation/{name}.css"))) for name in ("results", "report"))
    context = {
        "revision": revision,
        "laboratory": Laboratory.current(),
        "budget": budget,
        "parameters": [(name, text_of(amount).lstrip("= ")) for name, amount in budget.parameters.items()],
        "readings": [
            (entry, "; ".join(map(text_of, entry.readings[:MOST_READINGS])), len(entry.readings[MOST_READINGS:]))
            for entry in budget.inputs
            if entry.readings
        ],
        "formulas": [
            (entry.symbol, label, amount.lstrip("= "))
            for entry in budget.inputs
            for label, amount in (
                ("x", entry.value),
                ("a", entry.half_width),
                ("U", entry.expanded_uncertainty),
                ("u", entry.standard_uncertainty),
                ("s_pooled", entry.pooled_sd),
                ("d", entry.resolution),
            )
            if isinstance(amount, str) and amount.lstrip().startswith("=")
        ],
        "run": run,
        "failed_run": None if run else revision.current_runs().filter(state=Run.State.FAILED).first(),
        "evaluation": evaluation,
        "results": stated_results(evaluation),
        "warnings": warnings_of(evaluation, revision.as_draft()),
        "printed_at": timezone.now(),
        "style": "".join(sheet.read_text(encoding="utf-8") for sheet in sheets),
    }
    return render_pdf(render_to_string("presentation/report.html", context))
