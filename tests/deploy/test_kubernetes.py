import re
from importlib import metadata

from service.runtime.settings import Settings
from tests.deploy.support import DEFAULTS, LONGEST_REQUEST_SECONDS, ROOT, text_of, yaml_of

KUSTOMIZATION = yaml_of("deploy/kubernetes/kustomization.yaml")
MANIFESTS = [yaml_of(f"deploy/kubernetes/{name}") for name in KUSTOMIZATION["resources"]]
SPEC_OF_KIND = {manifest["kind"]: manifest["spec"] for manifest in MANIFESTS}
POD = SPEC_OF_KIND["Deployment"]["template"]
(CONTAINER,) = POD["spec"]["containers"]


def test_every_manifest_is_applied():
    files = {file.name for file in (ROOT / "deploy/kubernetes").iterdir()}
    assert files == {"kustomization.yaml", *KUSTOMIZATION["resources"]}
    assert KUSTOMIZATION["images"][0]["newTag"] == metadata.version("matchproof")


def test_everything_selects_the_same_pods():
    labels = POD["metadata"]["labels"]
    assert SPEC_OF_KIND["Service"]["selector"] == labels
    assert SPEC_OF_KIND["Deployment"]["selector"]["matchLabels"] == labels
    assert SPEC_OF_KIND["PodDisruptionBudget"]["selector"]["matchLabels"] == labels
    assert {manifest["metadata"]["name"] for manifest in MANIFESTS} == {
        SPEC_OF_KIND["HorizontalPodAutoscaler"]["scaleTargetRef"]["name"]
    }


def test_a_disruption_leaves_a_replica():
    assert (
        SPEC_OF_KIND["HorizontalPodAutoscaler"]["minReplicas"] > SPEC_OF_KIND["PodDisruptionBudget"]["maxUnavailable"]
    )


def test_a_warming_or_draining_pod_is_unready_but_not_killed():
    assert CONTAINER["ports"] == [{"name": "http", "containerPort": DEFAULTS.port}]
    assert CONTAINER["readinessProbe"]["httpGet"] == {"path": "/readyz", "port": "http"}
    assert CONTAINER["livenessProbe"]["httpGet"] == {"path": "/healthz", "port": "http"}


def test_stopping_waits_for_the_longest_request():
    _, pause = CONTAINER["lifecycle"]["preStop"]["exec"]["command"]
    assert POD["spec"]["terminationGracePeriodSeconds"] > int(pause) + LONGEST_REQUEST_SECONDS


def test_only_real_settings_reach_the_server():
    assert POD["spec"]["enableServiceLinks"] is False
    for variable in CONTAINER["env"]:
        assert variable["name"].removeprefix("MATCHPROOF_").lower() in Settings.model_fields


def test_the_pod_runs_as_the_user_of_the_image():
    (user,) = re.findall(r"^USER (\d+)", text_of("Dockerfile"), re.MULTILINE)
    assert POD["spec"]["securityContext"]["runAsUser"] == int(user) != 0
    assert CONTAINER["securityContext"]["readOnlyRootFilesystem"]
