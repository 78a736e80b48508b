"""The words of depots' own tables, for imports and `metro judge` alike.

A file may be in any of three languages, whatever the user's, so these are in no catalogue.
A rulebook's labels are known too. Endings and cut-off words need no entry of their own.
"""


def _listed(text: str) -> tuple[str, ...]:
    return tuple(" ".join(name.split()) for name in text.split(",") if name.strip())


SIDE_WORDS = {
    "left": "l lh left л лев лево левая левое левый слева лів ліво ліва ліве лівий зліва ліворуч",
    "right": "r rh right п пр прав право правая правое правый справа права праве правий праворуч",
}
SIDE_OF_WORD = {word: side for side, words in SIDE_WORDS.items() for word in words.split()}
# An empty cell or a dash says nothing, so "inspected, none found" needs a word.
NO_FAULTS = frozenset({"none", "no", "нет", "немає", "нема", "ні", "[]"})

# These may head an asset's number or a row counter.
BARE_NUMBER = _listed("№, no, n, nr, номер, ном")
COUNTER = _listed("№ п/п, № пп, п/п, № з/п, з/п, № по порядку, n п/п, пор. №, №№ пп, №№ п/п, item")
HOURS_UNITS = _listed("ч, час, часов, год, годин, h, hr, hrs, мин, хв, min, мм, mm, hh, чч")

# Other headings for a column, by its key. A reading's key goes without its side and unit.
_HEADINGS = {
    "number": "бортовой номер, бортовий номер",
    # One of these is an asset's number only if the table has no other.
    "second_number": """инвентарный номер, інвентарний номер, заводской номер, заводський номер,
        зав. №, инв. №""",
    "bogie": "тележка, тел, візок, bogie",
    "parameter": "параметр, показатель, показник, наименование параметра, parameter",
    "date": """число, дата обмера, дата замера, дата измерения, дата осмотра, дата проверки,
        дата проведения, дата и время, дата работы, дата обміру, дата заміру, дата вимірювання,
        дата огляду,
        measurement date, inspection date, date measured, measured on""",
    "position": "позиция, позиція, место в составе",
    "axle": "ось, оси, № оси, вісь, осі, № осі, axle, № кп в вагоне, № кп у вагоні",
    "remark": "примечание, прим, примітка, комментарий, коментар, notes, remarks, comment",
    "faults": """дефекты, выявленные дефекты, выявленные неисправности, дефекти, виявлені дефекти,
        defects""",
    "km": """mileage, km, км, пробег, пробег за сутки, суточный пробег, пробіг, пробіг за добу,
        добовий пробіг, daily mileage""",
    "hours": """hours, ч, час, часы, часов, время на линии, время работы, в работе, в роботі,
        часы работы, наработка,
        год, години, годин, час на лінії, час роботи, години роботи, напрацювання""",
    "reading": """одометр, спидометр, счётчик, показание одометра, показание счётчика,
        показание спидометра, лічильник, показ лічильника, odometer""",
    "type": "тип, серия, модель, серія, тип вагона, тип эскалатора, тип ескалатора, type, series",
    "built_on": """дата ввода, год ввода, год ввода в эксплуатацию, ввод в эксплуатацию,
        в эксплуатации с, введён в эксплуатацию, год выпуска, год постройки, дата постройки,
        год изготовления,
        дата изготовления, рік введення, рік введення в експлуатацію, рік випуску, рік побудови,
        year built, built""",
    "unit": "депо, депо приписки, электродепо, електродепо, depot",
    "station": "ст., название станции, назва станції",
    "login": "табельный номер, таб. №, табельний номер, username, staff number",
    "person": "фио, ф и о, фамилия имя отчество, піб, п і б, прізвище ім’я по батькові, name",
    "post": "должность, профессия, посада, професія, job title",
    "flange_thickness": "гребень, тг, гребінь, flange, flange thk",
    "tread_wear": "прокат по кругу катания, равномерный прокат",
    "uneven_wear": "нерівномірний знос",
    "flat_depth": "ползун, выбоина, лыска, повзун, вибоїна, flat",
    "flange_undercut": "подрез, подрез гребня, вертикальный подрез, підріз, підріз гребеня",
    "diameter": "ø, ⌀, диаметр по кругу катания, діаметр по колу кочення",
    "back_to_back": """между гранями, между внутренними гранями, расстояние между гранями,
        расстояние между внутренними гранями, межбандажное расстояние, межбандажное, мбр,
        між гранями, відстань між внутрішніми гранями, міжбандажна відстань, back-to-back""",
    "gauge": "шаблон, колея, ширина, колія",
}
HEADINGS = {key: _listed(names) for key, names in _HEADINGS.items()}

# Short names for kinds of asset, by the kind's key.
KINDS = {
    "wheelset": _listed("кп, кол. пара, колпара, wheel set"),
    "car": _listed("ваг"),
    "train": _listed("поезд, поїзд, потяг"),
    "escalator": _listed("эск, еск"),
}

# Words that change nothing in a heading.
FILLERS = _listed(
    """в, у, in, of, the, колесо, колеса, wheel, значение, величина, факт, фактически, значення,
    value, сторона, side"""
)
COMMON_UNITS = _listed("мм, mm, мм², mm², см, cm, м, m, км, km, ч, час, год, h")
OTHER_UNITS = _listed("см, cm, мкм, дюйм, inch, миль, miles, тыс, тис")
# A column of numbers under one of these is no reading.
NOT_READINGS = _listed(
    """№, no, n, nr, id, номер, number, код, code, таб, смена, зміна, shift, год, рік, year,
    маршрут, route, вагон, car, состав, поезд, поїзд, train, пробег, пробіг, mileage, km, км,
    разряд, розряд, цена, стоимость, ціна, price, cost, температура, temperature, время, time,
    итого, всего, разом, усього, всього, total"""
)
# Over a day’s number, these say nothing of what the cells hold.
DAY_WORDS = _listed(
    """день, дни, число, числа, месяц, месяца, по, дням, дата, даты, дні, днях, місяця, за, г, р,
    года, року, day, days, month, date, пн, вт, ср, чт, пт, сб, вс, нд, mon, tue, wed, thu, fri,
    sat, sun"""
)

TOTALS = _listed("итого, всего, среднее, в т.ч., разом, усього, всього, середнє, подытог")
ENGLISH_TOTALS = _listed("total, totals, subtotal, grand total, average")
SIGNERS = _listed(
    """мастер, начальник, нач, зам, заместитель, бригадир, инженер, слесарь, техник, главный,
    старший, ст. мастер, составил, проверил, исполнитель, исп, выполнил, обмер произвёл, замерил,
    сдал, принял, подпись, м.п, утверждаю, согласовано, ответственный, майстер, заступник, інженер,
    слюсар, склав, склала, перевірив, виконавець, виконав, підпис, затверджую, погоджено,
    дежурный, черговий, инспектор, інспектор, нарядчик, измерил, виміряв,
    signed, signature, foreman:, checked by, measured by, approved by, prepared by"""
)
# In a title, these mark a date as that of a form or an order, and not of the work.
APPROVALS = _listed(
    """утвержд, согласов, приказ, распоряж, инструкц, приложен, форма, сформир, печат, затвердж,
    погодж, наказ, розпорядж, інструкц, додаток, друк, approved, printed, form"""
)
DITTO = _listed("то же, тоже, те саме, те ж, ditto")
