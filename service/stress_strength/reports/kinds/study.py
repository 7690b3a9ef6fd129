"""The report of a study of estimators."""

from stress_strength.analyses.kinds.study import StudyResult
from stress_strength.analyses.kinds.study.request import StudyRequest
from stress_strength.charts.wording import chance, percent


def headline(request: StudyRequest, result: StudyResult) -> dict[str, str]:
    failure = result.true_failure_probability
    return {
        "True reliability": chance(result.true_reliability, failure, digits=4),
        "True failure probability": chance(failure, digits=4),
        "Replications": f"{request.replications:,}",
    }


def method(request: StudyRequest, result: StudyResult) -> list[str]:
    return [
        f"For each pair of sample sizes (strength first), {request.replications:,} sets of samples "
        "were drawn from the true distributions. Every method was applied to the same samples, and "
        "its estimate of the reliability compared with the true value. Samples with no estimate "
        "are counted, and have no part in the figures.",
        f"Coverage is how often the {percent(request.interval.confidence)} confidence interval "
        "held the true reliability. Normality is tested by Shapiro and Wilk's test.",
    ]
