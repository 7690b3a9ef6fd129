"""The words by which columns and rows are recognised, in the form that `key` gives."""

import re
import unicodedata


def key(text: object) -> str:
    """Text without letter case, accents or punctuation: "Std. Dev." gives "std dev"."""
    letters = unicodedata.normalize("NFKD", str(text)[:200].casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+|#", bare))


def _terms(text: str) -> frozenset[str]:
    return frozenset(key(term) for term in text.split(","))


def mentions(text: object, words: frozenset[str]) -> bool:
    name = key(text)
    return name in words or not words.isdisjoint(name.split())


# In languages that write 12.500 for twelve and a half thousand.
CONTINENTAL_QUANTITY = _terms(
    "festigkeit, zugfestigkeit, spannung, kraft, bruchkraft, höchstkraft, bruchlast, wert,"
    "messwert, zeit, zyklen, lastwechsel, contrainte, valeur, resistencia, valor, carga, fuerza,"
    "resistenza, carico, forza"
)
QUANTITY = CONTINENTAL_QUANTITY | _terms(
    "strength, stress, load, force, value, values, measurement, pressure, torque, life, time,"
    "hours, cycles, voltage, uts, rm, yield, last, résistance, прочность, 强度, 強度, 강도"
)
SIDES = _terms("strength, stress, load, capacity, demand, resistance, festigkeit, spannung")
UNIT = _terms("unit, units, uom, einheit, unité, unidad, unità")
IDENTIFIER = _terms(
    "#, id, no, nr, number, index, idx, i, n, row, obs, observation, specimen, sample, test, run,"
    "part, unit, item, serial, coupon, probe, proben, nummer, lfd, éprouvette, muestra, unnamed, 0"
)
DATE = _terms("date, datum, fecha, timestamp, test date, tested, tested on")
COUNT = _terms(
    "count, counts, frequency, freq, quantity, qty, number in state, number of units,"
    "number of specimens, anzahl, häufigkeit, effectif, frecuencia, cantidad"
)
LOWER = _terms(
    "lower, lower bound, lower end, low, start, start time, interval start, bin start, from, left,"
    "last inspected, last inspection, von, untergrenze"
)
UPPER = _terms(
    "upper, upper bound, upper end, high, end, end time, interval end, bin end, to, right,"
    "state end time, bis, obergrenze"
)
TITLE = _terms("results, result, data, report, measurements, table, ergebnisse, daten")

# Names of status columns in which "yes" means censored, and in which it means failed.
ASKS_CENSORED = _terms(
    "censored, is censored, right censored, suspended, suspension, runout, run out, survived,"
    "zensiert, durchläufer, censuré, censurée, censurado"
)
ASKS_FAILED = _terms(
    "failed, is failed, failure, broken, event, observed, ausgefallen, gebrochen, rompu, rompue"
)
ASKS_VALID = _terms("valid, is valid, include, included, use, gültig, valide")
STATUS = (
    ASKS_CENSORED
    | ASKS_FAILED
    | _terms(
        "status, state, censor, censoring, cens, flag, f s, f or s, state f or s, event type,"
        "censoring indicator, censor code, test status, failure status, zustand, statut, estado"
    )
)
FAILED = _terms(
    "f, fail, failed, failure, failures, broke, broken, break, fracture, fractured, rupture,"
    "ruptured, exact, observed, event, uncensored, complete, completed, bruch, ausfall,"
    "ausgefallen, gebrochen, rompu, rompue, cassé, cassée"
)
SURVIVED = _terms(
    "s, c, rc, ro, suspended, suspension, susp, censored, right, right censored, runout, run out,"
    "survived, survivor, running, unbroken, unfailed, not failed, no failure, intact, durchläufer,"
    "zensiert, did not fail, did not break, no break, not broken, no fracture, kein bruch,"
    "ohne bruch, nicht gebrochen, kein ausfall, non rompu, non rompue, pas de rupture, censuré"
)
FAILED_EARLIER = _terms("lc, left, left censored")
INTERVAL = _terms("i, ic, interval, interval censored")
UNREMARKABLE = _terms("ok, valid, done, gültig")
INVALID = _terms(
    "invalid, not valid, void, exclude, excluded, discard, discarded, rejected, outlier, ignore,"
    "aborted, slipped, ungültig, ausreißer, verworfen, abgebrochen, invalide, non valide, exclu"
)
YES = _terms("yes, y, true, t, x, ja, wahr, oui, vrai")
NO = _terms("no, n, false, f, nein, falsch, non, faux")

SUMMARY = _terms(
    "mean, average, avg, median, total, totals, subtotal, sum, std, stdev, stddev, sd, deviation,"
    "variance, variation, cov, minimum, maximum, mittelwert, mittel, durchschnitt, summe, gesamt,"
    "gesamtergebnis, standardabweichung, stabw, varianz, variationskoeffizient, moyenne, somme,"
    "écart type, promedio, media, média, suma, soma, desviación, desvio, totale, deviazione,"
    "gemiddelde, totaal, średnia, среднее, итого, всего, сумма, 平均, 平均值, 平均値, 合计, 合計,"
    "总计, 标准差, 標準偏差, 평균, 합계, st dev, s d, c v, standard error"
)
# These are not measured, but "nominal" may also name a load case.
LIMIT = _terms(
    "limit, lsl, usl, spec, specification, requirement, required, target, nominal, allowable,"
    "tolerance, soll, sollwert, grenzwert, vorgabe, limite, exigence"
)
# These are also names of people and of series.
PERHAPS_SUMMARY = _terms("min, max, range, count, n, s, x, v, ν, σ, μ, ø, cv, se, var, mw, anzahl")
