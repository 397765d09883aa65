from django.http import HttpRequest, JsonResponse


def health(request: HttpRequest) -> JsonResponse:
    """The web server answers."""
    return JsonResponse({"status": "ok"})
