name: ru-2002
title:
  en: Rules of Technical Operation of Russian metros, with the 2002 commentary
  ru: Правила технической эксплуатации метрополитенов России с комментариями 2002 года
  uk: Правила технічної експлуатації метрополітенів Росії з коментарями 2002 року

# The product's working defaults. No regulation gives these; set your own.
settings:
  repair_days: {unfit: 1, restricted: 3, defect: 10}
  notice_share: 0.2
  notice_days: 14
  expiry_notice_days: 30
  escalate_after_days: 3
  late_after_hours: 24
  release_hours: 18
  release_km: 600
  works_release_hours: 4
  works_release_km: 40
  repeat_days: 90
  same_place_m: 5
  longest_gap_m: 2
  hand_step_m: 5
  twist_base_m: 3
  run_off_base_m: 2
  align_within_m: 50
  section_m: 200
  frozen_m: 20
  spike_mm: 4
  noise_mm: 1.5
  service_from: "05:30"
  service_until: "01:00"
  drift_days: 21
  fresh_minutes: 60

documents:
  ru-2002:
    title:
      en: Rules of Technical Operation of Russian metros, with the Moscow Metro commentary of 2002
      ru: Правила технической эксплуатации метрополитенов России с комментариями Московского метрополитена 2002 года
      uk: Правила технічної експлуатації метрополітенів Росії з коментарями Московського метрополітену 2002 року
    short: {en: Russian PTE 2002, ru: ПТЭ 2002, uk: ПТЕ РФ 2002}
  ru-model:
    title:
      en: Model Rules of Technical Operation of a metro, Russian Ministry of Transport
      ru: Типовые правила технической эксплуатации метрополитена, Минтранс России
      uk: Типові правила технічної експлуатації метрополітену, Мінтранс Росії
    short: {en: Russian Model Rules, ru: Типовые ПТЭ, uk: Типові ПТЕ РФ}
  ua-2017:
    title:
      en: Instruction on train movement and shunting on Ukraine’s metros, order 373 of 2017
      ru: Инструкция по движению поездов и маневровой работе на метрополитенах Украины, приказ № 373 от 2017 года
      uk: Інструкція з руху поїздів і маневрової роботи на метрополітенах України, наказ № 373 від 2017 року
    short: {en: Ukrainian Instruction 2017, ru: Инструкция Украины 2017, uk: Інструкція з руху 2017}
  ua-2003:
    title:
      en: Rules of Technical Operation of Ukraine’s metros, order 854 of 2003, as amended
      ru: Правила технической эксплуатации метрополитенов Украины, приказ № 854 от 2003 года, с изменениями
      uk: Правила технічної експлуатації метрополітенів України, наказ № 854 від 2003 року, зі змінами
    short: {en: Ukrainian PTE 2003, ru: ПТЭ Украины 2003, uk: ПТЕ України 2003}
  study-notes:
    title:
      en: Study notes on series 81-717 cars
      ru: Учебный конспект по вагонам серии 81-717
      uk: Навчальний конспект з вагонів серії 81-717
    short: {en: Notes on series 81-717, ru: Конспект по серии 81-717, uk: Конспект із серії 81-717}
  main-line-speeds:
    title:
      en: >-
        What 1520 mm main lines do on open track, for want of any metro’s own table. Taken at second hand, from a
        recording car’s implementation of the Russian railways’ instruction ЦП-515, which is stricter in tunnels and
        defines twist and sags as waves. A Ukrainian railway table agrees on cross-level, and EU regulation 1299/2014
        (4.2.8.3) on 20 mm of twist over 10 m
      ru: >-
        Нормы открытых участков железных дорог колеи 1520 мм, поскольку таблица метрополитена не найдена. Взяты из
        вторых рук: из программы вагона-путеизмерителя по инструкции ЦП-515, которая строже в тоннелях и определяет
        перекосы и просадки как волны. По уровню с ними совпадает таблица железных дорог Украины, а по перекосу 20 мм
        на 10 м — регламент ЕС 1299/2014 (4.2.8.3)
      uk: >-
        Норми відкритих ділянок залізниць колії 1520 мм, оскільки таблиці метрополітену не знайдено. Узяті з других рук:
        із програми вагона-колієвимірювача за інструкцією ЦП-515 залізниць Росії, яка суворіша в тунелях і визначає
        перекоси й осідання як хвилі. За рівнем із ними збігається таблиця залізниць України, а за перекосом 20 мм на
        10 м — регламент ЄС 1299/2014 (4.2.8.3)
    short:
      en: Main-line practice, after ЦП-515 at second hand
      ru: Нормы железных дорог, по пересказу ЦП-515
      uk: Норми залізниць, за переказом ЦП-515
  rail-flaws:
    title:
      en: Russian Railways’ instruction on rail flaws, order 2499р of 2014, as amended in 2024
      ru: Инструкция ОАО «РЖД» о дефектах рельсов, распоряжение № 2499р от 2014 года, с изменениями 2024 года
      uk: Інструкція залізниць Росії про дефекти рейок, розпорядження № 2499р від 2014 року, зі змінами 2024 року
    short: {en: Russian Railways order 2499р, ru: Распоряжение РЖД № 2499р, uk: Розпорядження залізниць РФ № 2499р}
  ru-2002-unseen:
    title:
      en: Clauses of the Russian metros’ Rules of Technical Operation that are known at second hand, and not from their own text
      ru: Пункты ПТЭ метрополитенов России, известные по переводу или пересказу, а не по самому тексту
      uk: Пункти ПТЕ метрополітенів Росії, відомі з перекладу або переказу, а не із самого тексту
    short: {en: Russian PTE at second hand, ru: ПТЭ в пересказе, uk: ПТЕ РФ у переказі}
  local:
    title:
      en: The operator’s own documents and the maker’s data
      ru: Документы метрополитена и данные изготовителя
      uk: Документи метрополітену та дані виробника
    short: {en: Local documents, ru: Местные документы, uk: Місцеві документи}

units:
  mm: {en: mm, ru: мм, uk: мм}
  mm2: {en: mm², ru: мм², uk: мм²}
  m: {en: m, ru: м, uk: м}
  km: {en: km, ru: км, uk: км}
  t: {en: t, ru: т, uk: т}
  kmh: {en: km/h, ru: км/ч, uk: км/год}
  ms: {en: m/s, ru: м/с, uk: м/с}
  ms2: {en: m/s², ru: м/с², uk: м/с²}
  permille: ‰
  celsius: °C
  v: {en: V, ru: В, uk: В}
  ohm: {en: Ω, ru: Ом, uk: Ом}
  ohm_km: {en: Ω·km, ru: Ом·км, uk: Ом·км}
  min: {en: min, ru: мин, uk: хв}

books:
  wheelsets: {en: Wheelset book, ru: Книга учёта колёсных пар, uk: Книга обліку колісних пар}
  readiness: {en: Readiness book (ТУ-125), ru: Книга учёта готовности (ТУ-125), uk: Книга обліку готовності (ТУ-125)}
  remarks: {en: Drivers’ remarks (ТУ-152), ru: Книга замечаний машиниста (ТУ-152), uk: Книга зауважень машиніста (ТУ-152)}
  mileage: {en: Mileage book, ru: Книга учёта пробега, uk: Книга обліку пробігу}
  track: {en: Track book, ru: Книга осмотра пути, uk: Книга огляду колії}
  warnings: {en: Warnings book, ru: Книга для записи предупреждений на поезда, uk: Книга попереджень}
  escalators: {en: Escalator book, ru: Журнал эскалаторов, uk: Журнал ескалаторів}
  inspection: {en: Inspection journal, ru: Журнал осмотра, uk: Журнал огляду}
  defects: {en: Defect book, ru: Книга дефектов, uk: Книга дефектів}
  register: {en: Register book, ru: Книга учёта изменений, uk: Книга обліку змін}

instruments:
  wheel_gauge: {en: Wheel gauge, ru: Колёсный шаблон, uk: Колісний шаблон}
  track_gauge: {en: Track gauge, ru: Путевой шаблон, uk: Колійний шаблон}
  track_recorder: {en: Measuring trolley or recording car, ru: Путеизмерительная тележка или вагон, uk: Колієвимірювальний візок або вагон}
  other: {en: Other instrument, ru: Другое средство измерения, uk: Інший засіб вимірювання}

facts:
  type: {label: {en: Type or series, ru: Тип или серия, uk: Тип або серія}, type: text}
  built_on: {label: {en: In service since, ru: Дата ввода в эксплуатацию, uk: Дата введення в експлуатацію}, type: date}
  opening_km:
    label: {en: Distance run before these records, ru: Пробег до начала учёта, uk: Пробіг до початку обліку}
    hint: {en: Counts toward the lifetime total only, ru: Входит только в общий пробег, uk: Входить лише до загального пробігу}
    unit: km
  dispatcher_control:
    label: {en: The line is under dispatcher control, ru: Линия с диспетчерской централизацией, uk: Лінія з диспетчерською централізацією}
    type: boolean
    default: false
    inherited: true

line_facts: [als_primary, dispatcher_control]

actions:
  fault:
    label: {en: Fault report, ru: Сообщение о неисправности, uk: Повідомлення про несправність}
    book: defects
  seen_again:
    label: {en: Defect seen again, ru: Неисправность подтверждена, uk: Несправність підтверджено}
    book: defects
    routine: true
  repair:
    label: {en: Repair, ru: Устранение дефекта, uk: Усунення дефекту}
    book: defects
    signers: [worker, countersigner]
  void:
    label: {en: Defect voided, ru: Дефект аннулирован, uk: Дефект анульовано}
    book: defects
    signers: [supervisor]
  extension:
    label: {en: Repair date extended, ru: Срок устранения продлён, uk: Строк усунення подовжено}
    book: defects
    signers: [supervisor]
  scrapping:
    label: {en: Scrapped, ru: Списание, uk: Списання}
    book: defects
    signers: [supervisor]
  hold:
    label: {en: Hold placed, ru: Запрет эксплуатации, uk: Заборона експлуатації}
    book: defects
  lifting:
    label: {en: Hold lifted, ru: Запрет снят, uk: Заборону знято}
    book: defects
    signers: [supervisor]
  permit:
    label: {en: Permit to move, ru: Разрешение на перемещение, uk: Дозвіл на переміщення}
    book: defects
    signers: [supervisor]
  correction:
    label: {en: Correction, ru: Исправление, uk: Виправлення}
    book: register
    signers: [supervisor]
  annulment:
    label: {en: Entry annulled, ru: Запись аннулирована, uk: Запис анульовано}
    book: register
    signers: [supervisor]
  waiver:
    label: {en: Waiver of an unset period, ru: Отсрочка по незаданному сроку, uk: Відстрочка за незаданим строком}
    book: register
    signers: [supervisor]
  last_service:
    label: {en: Earlier service, ru: Ранее выполненные работы, uk: Раніше виконані роботи}
    book: register
    signers: [supervisor]
  passport:
    label: {en: Passport change, ru: Изменение паспорта, uk: Зміна паспорта}
    book: register
    signers: [supervisor]
  rulebook:
    label: {en: Rulebook change, ru: Изменение свода правил, uk: Зміна зводу правил}
    book: register
    signers: [supervisor]
  fitting:
    label: {en: Part fitted, ru: Установка, uk: Встановлення}
    book: register
  removal:
    label: {en: Part removed, ru: Снятие, uk: Зняття}
    book: register
  swap:
    label: {en: Swap, ru: Замена, uk: Заміна}
    book: register
  reforming:
    label: {en: Re-formed, ru: Переформирование, uk: Переформування}
    book: register
  transfer:
    label: {en: Moved to another unit, ru: Передача в другое подразделение, uk: Передання до іншого підрозділу}
    book: register
  run:
    label: {en: Run, ru: Пробег, uk: Пробіг}
    book: mileage
    routine: true
  mileage_extension:
    label: {en: Mileage extension, ru: Продление межремонтного пробега, uk: Подовження міжремонтного пробігу}
    book: register
    signers: [metro_head]
  isolation:
    label: {en: Taking out of use, ru: Выключение из действия, uk: Вимкнення з дії}
    book: inspection
    signers: [work_leader, duty_consent, dispatcher_consent]
  restoration:
    label: {en: Putting back in use, ru: Включение в действие, uk: Увімкнення в дію}
    book: inspection
    signers: [work_leader, duty_consent, dispatcher_consent]
  phoned_message:
    label: {en: Phoned message, ru: Телефонограмма, uk: Телефонограма}
    book: inspection
    signers: [receiver, sender]
  handover:
    label: {en: Shift handover, ru: Приём и сдача дежурства, uk: Приймання та здавання чергування}
    book: inspection
    signers: [outgoing_officer, incoming_officer]
  incident:
    label: {en: Incident, ru: Происшествие, uk: Подія}
    book: defects
  import:
    label: {en: Import, ru: Импорт, uk: Імпорт}
    book: register
    signers: [supervisor]
