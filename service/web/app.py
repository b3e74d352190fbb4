"""The routes."""

from collections.abc import Awaitable

from fastapi import FastAPI, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from starlette.exceptions import HTTPException
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from service.operations.catalogue import OPERATIONS
from service.runtime import logs
from service.runtime.errors import ApiError
from service.runtime.settings import Settings
from service.schemas.suggestions import did_you_mean
from service.web import metrics
from service.web.admission import Admission
from service.web.endpoint import Endpoint
from service.web.lifecycle import lifespan
from service.web.observing import Observed
from service.web.pages import PAGES, page_response, spec_response
from service.web.transfer import problem_response

_READ = ["GET", "HEAD"]


def create_app(settings: Settings | None = None) -> ASGIApp:
    settings = settings or Settings()
    logs.start(settings.log_level)
    admission = Admission(settings)
    app = FastAPI(openapi_url=None, redirect_slashes=False, lifespan=lambda _: lifespan(admission))
    endpoints = {operation.path: Endpoint(operation, admission) for operation in OPERATIONS.values()}
    app.router.routes += [Route(path, endpoint, methods=["POST"]) for path, endpoint in endpoints.items()]

    @app.api_route("/healthz", methods=_READ)
    async def alive() -> dict[str, str]:
        return {"status": "ok"}

    @app.api_route("/readyz", methods=_READ)
    async def ready() -> dict[str, str]:
        admission.refuse_if_draining()
        if not admission.ready:
            raise ApiError(503, "warming_up", "The solvers are being compiled or loaded.")
        return {"status": "ready"}

    @app.api_route("/metrics", methods=_READ)
    async def exposition() -> Response:
        return Response(metrics.exposition(settings.workers), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    app.router.routes.append(Route("/openapi.json", spec_response))
    app.router.routes += [Route(path, page_response) for path in PAGES]
    paths = [route.path for route in app.routes if isinstance(route, Route)]

    @app.exception_handler(ApiError)
    async def refuse(_: Request, error: ApiError) -> Response:
        return problem_response(error)

    @app.exception_handler(HTTPException)
    async def refuse_route(request: Request, error: HTTPException) -> Response:
        if error.status_code == 405:
            allowed = (error.headers or {}).get("Allow", "")
            return problem_response(
                ApiError(405, "method_not_allowed", f"This route takes {allowed}."), {"Allow": allowed}
            )
        return problem_response(
            ApiError(404, "not_found", f"There is no such route.{did_you_mean(request.scope['path'], paths)}")
        )

    def dispatch(scope: Scope, receive: Receive, send: Send) -> Awaitable[None]:
        """The operations use none of the framework's layers, which would add a tenth to a small request."""
        return (endpoints.get(scope["path"], app) if scope.get("method") == "POST" else app)(scope, receive, send)

    return Observed(dispatch, frozenset(paths), lambda: admission.draining)
