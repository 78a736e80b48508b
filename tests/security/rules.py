"""Who may use each route. Pages go by name; a route that is not here fails the tests."""

from inspections.rules.schema import Right

ANYONE = "anyone, with no login"
MEMBER = "anyone logged in; what it shows is narrowed to their scope"
SCOPE = "those in whose scope its row lies"
OWNER = "the person whose row it is"
AUTHOR = "the person who uploaded the file"
BY_BODY = "a right over the row that its body names"


def pages(text):
    return text.split()


def api(method, text):
    return [f"{method} {path}" for path in text.split()]


def _lists_and_rows(text):
    return api("GET", text), [f"GET {path}/*" for path in text.split()]


LISTS, ROWS = _lists_and_rows("""
    units people appointments certificates instruments changes assets entries journals defects
    holds waivers deadlines acts outages attachments trains releases remarks fleet wear tracks
    recordings recording-profiles warnings closures escalators stops imports
    work-orders campaigns crews windows window-requests earths""")
ADMINISTERED = "units stations people appointments certificates lines"

_BY_RULE = {
    ANYONE: [
        *pages(
            "login login-code use-code reset-ask reset set-language healthz guide app app-worker"
        ),
        *pages("directory directory-back directory-link"),
        *pages("act-check feed"),  # each has a secret in its address
        *pages("metrics"),  # off, or behind a token of its own
        *api("GET", ". schema"),
        "POST tokens",
    ],
    MEMBER: [
        *pages("""
            home search logout account authenticator demo-mail demo-recording changes units people
            lines stations instruments assets tags journal sign-own books book-print defects rules
            deadlines deadlines-repairs deadlines-certificates deadlines-calibrations calendar
            overview acts duty station-journal station-print imports board releases fleet lathe
            remarks repeats tracks recordings turnouts closures morning warnings
            warnings-book warnings-slip escalators availability sign-awaiting board-counts
            plan plan-report shift work-orders campaigns crews job-cards labour reliability
            reliability-records windows nights rail-book rail-book-print roughness pin"""),
        *api("GET", "plans/month plans/report capacities job-cards labour"),
        *api("GET", "reliability reliability/records"),
        *api("POST", "work-orders/print plans/print reliability/print"),
        *LISTS,
        *api("GET", "me tokens metro rules stations stations/* lines lines/* printouts overview"),
        *api("GET", "expiries/* offline/copy wear/lathe escalators/availability imports/template"),
        *api("GET", "stations/*/journal stations/*/open rules/unsettled trains/sheet routes"),
        *api("POST", "me/credentials me/digest me/feed overview/print stations/*/print"),
        *api("POST", "printouts/book printouts/passport warnings/slip"),
    ],
    SCOPE: [
        *pages("""
            person asset asset-history asset-sign asset-print sheet defect act act-pdf attachment
            release remark recording recording-compare recording-file warning import
            import-columns import-bad-rows rules-impact work-order campaign asset-document
            window window-print track-rails track-wear track-roughness"""),
        *api("GET", "tracks/*/rails tracks/*/roughness"),
        "POST windows/*/print",
        *api("GET", "assets/*/documents assets/*/documents/*"),
        *ROWS,
        *api("GET", "assets/*/forms/* assets/*/formation assets/*/placements assets/*/readiness"),
        *api("GET", "assets/*/timeline acts/*/pdf attachments/*/file"),
        *api("GET", "releases/*/grounds tracks/*/layouts tracks/*/place escalators/*/brakes"),
        *api("GET", "recordings/*/analysis recordings/*/comparison recordings/*/file"),
        *api("GET", "imports/*/bad-rows"),
    ],
    OWNER: [
        *pages("printout printout-pdf token-revoke"),
        *api("GET", "printouts/* printouts/*/pdf"),
        "DELETE tokens/*",
    ],
    AUTHOR: [
        *api("POST", "imports/*/apply imports/*/columns"),
        *api("POST", "recordings/*/columns recordings/*/file-format"),
    ],
    BY_BODY: api(
        "POST", "entries entries/batch entries/sheet signatures attachments imports/upload"
    ),
    Right.REPORT: [
        *pages("""
            asset-fault asset-hold asset-permit asset-incident asset-outage asset-remark
            outage-end station-handover train-accept track-report track-close track-event
            closure-open warnings-request warning-cancel escalator-stop escalator-mode
            window-request window-request-order window-earth earth-remove
            booking-in booking-out booking-withdraw"""),
        *api("POST", "window-requests window-requests/*/withdraw earths earths/*/remove"),
        *api("POST", "window-requests/*/going-in window-requests/*/coming-out"),
        "POST defects/*/seen-again",
        *api("POST", "assets/*/fault assets/*/hold assets/*/permit assets/*/incident remarks"),
        *api("POST", "assets/*/outage outages/*/end stations/*/handover trains/*/accept"),
        *api("POST", "tracks/*/report tracks/*/close tracks/*/event closures/*/open"),
        *api("POST", "warnings warnings/*/cancel escalators/*/stop escalators/*/mode"),
    ],
    Right.RECORD: [
        *pages("""
            record asset-run asset-meter defect-repair train-release remark-answer track-upload
            stop-clear escalator-hours recordings-upload board-release round round-next
            track-flaw track-replace-rail"""),
        *api("POST", "tracks/*/flaw tracks/*/replace-rail"),
        *api("POST", "trains/release-many trains/runs"),
        *api("POST", "assets/*/run assets/*/meter defects/*/repair trains/*/release"),
        *api("POST", "remarks/*/answer recordings/upload"),
        *api("POST", "escalators/*/hours stops/*/clear"),
    ],
    Right.SUPERVISE: [
        *pages(
            "asset-scrap entry-annul defect-void defect-extend hold-lift line-up train-hand-over"
        ),
        *pages("""
            plan-propose plan-capacity work-orders-new work-order-change work-order-cancel
            campaigns-new crews-new crew-edit import-take-back"""),
        *api("POST", "work-orders work-orders/change work-orders/*/cancel campaigns"),
        *api("POST", "crews crews/*/change capacities plans/draft plans/propose"),
        "PATCH work-orders/*",
        "POST trains/allocate",
        "POST imports/*/take-back",
        *api("POST", "assets/*/scrap entries/*/annul defects/*/void defects/*/extend holds/*/lift"),
    ],
    Right.DISPATCH: [
        *pages("warning-passed window-power-off window-clear window-power-on"),
        *api("POST", "warnings/*/trains-passed windows/power-off windows/*/clear"),
        "POST windows/*/power-on",
    ],
    Right.REGISTER: [
        *pages("""
            instrument-add instrument-edit asset-add asset-edit asset-passport asset-fit
            asset-swap asset-reform asset-remove asset-extension asset-last-service asset-plan
            line-passport rules-change rules-period rules-plan rules-plan-end rules-waiver
            rules-figures rules-newer track-layout imports-upload timetable"""),
        *pages("asset-component asset-document-add job-cards-edit track-enter-rails"),
        *api("POST", "assets/*/component assets/*/add-document job-cards"),
        "POST routes/timetable",
        *api("POST", "instruments assets lines/*/passport tracks/*/layout tracks/*/enter-rails"),
        *api("POST", "assets/*/passport assets/*/fit assets/*/swap assets/*/reform"),
        *api("POST", "assets/*/remove assets/*/mileage-extension assets/*/last-service"),
        *api("POST", "rules/change rules/period rules/plan rules/plan-end rules/waiver"),
        *api("POST", "rules/adopt rules/figures"),
        *api("PATCH", "instruments/* assets/*"),
    ],
    Right.ADMINISTER: [
        *pages("""
            settings unit-add unit-edit person-add person-edit line-add line-edit station-add
            station-edit appointment-add appointment-edit certificate-add certificate-edit
            person-code twins"""),
        *api("POST", f"{ADMINISTERED} people/*/code messages/*/send-again"),
        *(f"PATCH {path}/*" for path in ADMINISTERED.split()),
        "PATCH metro",
    ],
    (Right.SUPERVISE, Right.AUDIT): ["books-file", "GET journals/*/file"],
    (Right.ADMINISTER, Right.AUDIT): [
        *pages("outbox message"),
        *api("GET", "messages messages/* messages/unheard"),
    ],
}
RULES = {name: rule for rule, names in _BY_RULE.items() for name in names}
# Pages on which more people may look than may act.
BY_METHOD = {
    ("train-release", "GET"): SCOPE,
    ("train-accept", "GET"): SCOPE,
    ("plan", "POST"): Right.SUPERVISE,
    ("shift", "POST"): Right.SUPERVISE,
    ("message", "POST"): Right.ADMINISTER,
}
# Their rows belong to no unit.
OF_NO_UNIT = ("line", "station", "imports-upload")
