from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from uncertainty_app.accounts.access import public
from uncertainty_app.manual.files import CONTENT_TYPES, INDEX, PAGE_SUFFIX, manual_files
from uncertainty_app.manual.pages import read_contents, read_page


@public  # it holds nothing of the laboratory's, and someone who cannot sign in needs it too
@require_safe
def manual_file(request: HttpRequest, name: str = INDEX) -> HttpResponse:
    files = manual_files()
    if name not in files:
        raise Http404
    path = files[name]
    if path.suffix != PAGE_SUFFIX:
        return HttpResponse(path.read_bytes(), content_type=CONTENT_TYPES[path.suffix])

    chapters = read_contents(files[INDEX].read_text(encoding="utf-8"))
    context = {
        "name": name,
        "page": read_page(path.read_text(encoding="utf-8")),
        "chapters": chapters,
        "open_chapters": [chapter for chapter in chapters if any(link.target == name for link in chapter.pages)],
    }
    return render(request, "manual/page.html", context)
