facts:
  als_primary:
    label: {en: Cab signalling is the main signalling, ru: АЛС-АРС — основное средство сигнализации, uk: АЛС-АРШ — основний засіб сигналізації}
    type: boolean
    inherited: true
    looser: lower
  als_fitted:
    label: {en: АЛС-АРС is fitted, ru: Оборудован АЛС-АРС, uk: Обладнаний АЛС-АРШ}
    type: boolean
    looser: lower
  trip_valve_axle:
    label: {en: Axle with the trip valve, ru: Ось со срывным клапаном, uk: Вісь зі зривним клапаном}
    type: choice
    choices:
      none: {en: none, ru: нет, uk: немає}
      first: {en: first, ru: первая, uk: перша}
      last: {en: last, ru: последняя, uk: остання}
  works_unit:
    label: {en: Works unit, ru: Хозяйственная единица, uk: Господарська одиниця}
    type: boolean
    default: false
  design_distance_m:
    label: {en: Design braking distance, ru: Расчётный тормозной путь, uk: Розрахунковий гальмівний шлях}
    unit: m
    positive: true
    looser: higher

kinds:
  train:
    label: {en: Train, ru: Состав, uk: Состав}
    passport: [design_distance_m]
    parts: [car]
    parts_share_blocks: true
  car:
    label: {en: Car, ru: Вагон, uk: Вагон}
    plural: {en: Cars, ru: Вагоны, uk: Вагони}
    passport: [type, built_on, opening_km, vehicle, als_fitted, trip_valve_axle]
    parts: [wheelset]
    positions: 4

actions:
  release:
    label: {en: Release for service, ru: Выпуск на линию, uk: Випуск на лінію}
    book: readiness
    signers: [depot_foreman]
    act: {en: Train readiness act, ru: Акт готовности состава, uk: Акт готовності состава}
    routine: true
  driver_acceptance:
    label: {en: Driver’s acceptance, ru: Приёмка машинистом, uk: Приймання машиністом}
    book: readiness
    signers: [accepting_driver]
    routine: true
  remark:
    label: {en: Driver’s remark, ru: Замечание машиниста, uk: Зауваження машиніста}
    book: remarks
  remark_answer:
    label: {en: Answer to a remark, ru: Ответ на замечание, uk: Відповідь на зауваження}
    book: remarks
    signers: [worker, checking_driver]

# What a driver's remark can be about, besides the faults of car.inspection.
remark_topics:
  doors: {en: Doors, ru: Двери, uk: Двері}
  traction: {en: Traction, ru: Тяга, uk: Тяга}
  lighting: {en: Lighting, ru: Освещение, uk: Освітлення}
  ventilation: {en: Ventilation or heating, ru: Вентиляция или отопление, uk: Вентиляція або опалення}
  noise: {en: Noise or vibration, ru: Шум или вибрация, uk: Шум або вібрація}
  cab: {en: Cab, ru: Кабина, uk: Кабіна}
  saloon: {en: Saloon, ru: Салон, uk: Салон}

procedures:
  car.inspection:
    label: {en: Car inspection, ru: Осмотр вагона, uk: Огляд вагона}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter]
    routine: true
    faults_required: true
    readings:
      gearbox_clearance_mm:
        label: {en: Gearbox clearance, ru: Клиренс редуктора, uk: Кліренс редуктора}
        hint: {en: Over rail level; type Е and series 81, ru: Над уровнем головок рельсов; тип Е и серия 81, uk: Над рівнем головок рейок; тип Е та серія 81}
        unit: mm
      axle_box_rise_c:
        label: {en: Axle box heating, ru: Нагрев буксы, uk: Нагрів букси}
        hint: {en: Above the air’s temperature, ru: Сверх температуры воздуха, uk: Понад температуру повітря}
        unit: celsius
      coupler_gap_mm:
        label: {en: Gap between coupler heads, ru: Зазор между головками автосцепок, uk: Зазор між головками автозчепів}
        unit: mm
      coupler_ring_mm:
        label: {en: Coupler seal standing proud, ru: Выступание уплотнительного кольца автосцепки, uk: Виступ ущільнювального кільця автозчепу}
        unit: mm
      seized_axle:
        label: {en: "Seized wheelset: its axle", ru: "Заклиненная колёсная пара: номер оси", uk: "Заклинена колісна пара: номер осі"}
        type: count
        positive: true
      # No clause says how grave these faults are, so whoever finds one does.
      doors_severity:
        label: {en: Door fault, ru: Неисправны двери, uk: Несправні двері}
        type: choice
        choices: &severities
          unfit: {en: must not run, ru: эксплуатация запрещена, uk: експлуатацію заборонено}
          restricted: {en: may run with restrictions, ru: можно с ограничениями, uk: можна з обмеженнями}
          defect: {en: may run until repaired, ru: можно эксплуатировать до ремонта, uk: можна експлуатувати до ремонту}
      traction_motors_severity:
        label: {en: Traction motor fault, ru: Неисправен тяговый двигатель, uk: Несправний тяговий двигун}
        type: choice
        choices: *severities
      compressor_severity:
        label: {en: Compressor fault, ru: Неисправен мотор-компрессор, uk: Несправний мотор-компресор}
        type: choice
        choices: *severities
      collector_shoes_severity:
        label: {en: Collector shoe fault, ru: Неисправен токоприёмник, uk: Несправний струмоприймач}
        type: choice
        choices: *severities
      other_fault_severity:
        label: {en: Another fault, ru: Другая неисправность, uk: Інша несправність}
        type: choice
        choices: *severities
    checks:
      gearbox_clearance:
        value: gearbox_clearance_mm
        limits: [{min: 45}]
        source: {doc: ru-2002, clause: 11.6, standing: commentary}
      axle_box_heat:
        value: axle_box_rise_c
        limits: [{below: 35}]
        source: {doc: ru-2002, clause: 6.34, standing: commentary}
      coupler_gap:
        value: coupler_gap_mm
        limits: [{max: 5}]
        source: {doc: ru-2002, clause: 13.6, standing: commentary}
      coupler_ring:
        value: coupler_ring_mm
        limits: [{min: 3, max: 6.5}]
        source: {doc: ru-2002, clause: 13.6, standing: commentary}
      doors_severity:
        value: doors_severity
        limits:
          - {when: "doors_severity == 'defect'", forbidden: true, outcome: defect}
          - {when: "doors_severity == 'restricted'", forbidden: true, outcome: restricted}
          - {forbidden: true}
        source: {doc: ru-2002, clause: 14.3, standing: commentary}
      traction_motors_severity:
        value: traction_motors_severity
        limits:
          - {when: "traction_motors_severity == 'defect'", forbidden: true, outcome: defect}
          - {when: "traction_motors_severity == 'restricted'", forbidden: true, outcome: restricted}
          - {forbidden: true}
        source: {doc: ru-2002, clause: 14.3, standing: commentary}
      compressor_severity:
        value: compressor_severity
        limits:
          - {when: "compressor_severity == 'defect'", forbidden: true, outcome: defect}
          - {when: "compressor_severity == 'restricted'", forbidden: true, outcome: restricted}
          - {forbidden: true}
        source: {doc: ru-2002, clause: 14.3, standing: commentary}
      collector_shoes_severity:
        value: collector_shoes_severity
        limits:
          - {when: "collector_shoes_severity == 'defect'", forbidden: true, outcome: defect}
          - {when: "collector_shoes_severity == 'restricted'", forbidden: true, outcome: restricted}
          - {forbidden: true}
        source: {doc: ru-2002, clause: 14.3, standing: commentary}
      other_fault_severity:
        value: other_fault_severity
        limits:
          - {when: "other_fault_severity == 'defect'", forbidden: true, outcome: defect}
          - {when: "other_fault_severity == 'restricted'", forbidden: true, outcome: restricted}
          - {forbidden: true}
        source: {doc: ru-2002, clause: 14.3, standing: commentary}
    faults:
      air_brake:
        label: {en: Air brake fault, ru: Неисправен пневматический тормоз, uk: Несправне пневматичне гальмо}
        source: {doc: ru-2002, clause: 14.4}
      electric_brake:
        label: {en: Electric brake fault, ru: Неисправен электрический тормоз, uk: Несправне електричне гальмо}
        source: {doc: ru-2002, clause: 14.4}
      parking_brake:
        label: {en: Parking brake fault, ru: Неисправен стояночный тормоз, uk: Несправне стоянкове гальмо}
        source: {doc: ru-2002, clause: 14.4}
      coupler:
        label: {en: Coupler fault, ru: Неисправна автосцепка, uk: Несправний автозчеп}
        source: {doc: ru-2002, clause: 14.4}
      signal_devices:
        label: {en: Signal device fault, ru: Неисправны сигнальные приборы, uk: Несправні сигнальні прилади}
        source: {doc: ru-2002, clause: 14.4}
      speedometer:
        label: {en: Speedometer fault, ru: Неисправен скоростемер, uk: Несправний швидкостемір}
        source: {doc: ru-2002, clause: 14.4}
      trip_device:
        label: {en: Trip device fault, ru: Неисправен поездной автостоп, uk: Несправний поїзний автостоп}
        source: {doc: ru-2002, clause: 14.4}
      train_radio:
        label: {en: Train radio fault, ru: Неисправна поездная радиосвязь, uk: Несправний поїзний радіозв’язок}
        source: {doc: ru-2002, clause: 14.4}
      public_address:
        label: {en: Public address fault, ru: Неисправно громкое оповещение, uk: Несправне гучномовне оповіщення}
        source: {doc: ru-2002, clause: 14.4}
      passenger_intercom:
        label: {en: Passenger intercom fault, ru: Неисправна связь «пассажир — машинист», uk: Несправний зв’язок «пасажир — машиніст»}
        source: {doc: ru-2002, clause: 14.4}
      bogie_crack:
        label: {en: Crack in a bogie, ru: Трещина в тележке, uk: Тріщина у візку}
        source: {doc: ru-2002, clause: 14.4}
      underfloor_crack:
        label: {en: Crack in underfloor equipment, ru: Трещина в подвагонном оборудовании, uk: Тріщина в підвагонному обладнанні}
        source: {doc: ru-2002, clause: 14.4}
      derailed:
        label: {en: Has derailed, ru: Сход с рельсов, uk: Схід із рейок}
        needs_inspection: true
        source: {doc: ru-2002, clause: 14.4}
      collided:
        label: {en: Has been in a collision, ru: Столкновение, uk: Зіткнення}
        needs_inspection: true
        source: {doc: ru-2002, clause: 14.4}
      als_ars:
        label: {en: АЛС-АРС fault, ru: Неисправна АЛС-АРС, uk: Несправна АЛС-АРШ}
        limits:
          - {when: passport.als_primary, forbidden: true}
          - forbidden: true
            outcome: restricted
            note: {en: A second person rides in the cab., ru: В кабине должен быть второй работник., uk: У кабіні має бути другий працівник.}
            source: {doc: ru-2002, clause: 14.8}
        source: {doc: ru-2002, clause: 14.4}
      seal_missing:
        label: {en: A seal is missing, ru: Нет пломбы, uk: Немає пломби}
        outcome: defect
        source: {doc: ru-2002, clause: 14.6}
      equipment_missing:
        label: {en: Train equipment is missing, ru: Нет поездного снаряжения, uk: Немає поїзного спорядження}
        outcome: defect
        source: {doc: ru-2002, clause: 14.7}
      wheelset_seized:
        label: {en: Seized wheelset, ru: Заклинивание колёсной пары, uk: Заклинювання колісної пари}
        limits: [{forbidden: true, speed_limit_kmh: 10}]
        part_at: seized_axle
        source: {doc: ru-2002, clause: 18.25}

  maintenance.to1:
    label: {en: Maintenance ТО-1, ru: Техническое обслуживание ТО-1, uk: Технічне обслуговування ТО-1}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, depot_foreman]
    includes: car.inspection
    blocks_until_signed: true
    routine: true

  maintenance.to2:
    label: {en: Maintenance ТО-2, ru: Техническое обслуживание ТО-2, uk: Технічне обслуговування ТО-2}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, als_responsible, depot_foreman]
    includes: car.inspection
    blocks_until_signed: true
    routine: true

  maintenance.to3:
    label: {en: Maintenance ТО-3, ru: Техническое обслуживание ТО-3, uk: Технічне обслуговування ТО-3}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, als_responsible, depot_foreman]
    includes: car.inspection
    blocks_until_signed: true

  maintenance.tr1:
    label: {en: Running repair ТР-1, ru: Текущий ремонт ТР-1, uk: Поточний ремонт ПР-1}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, als_responsible, depot_foreman]
    includes: car.inspection
    blocks_until_signed: true
    followed_by: &after_repair
      car.brake_trial: &trial {source: {doc: ru-2002, clause: 18.45, standing: commentary}}

  maintenance.tr2:
    label: {en: Running repair ТР-2, ru: Текущий ремонт ТР-2, uk: Поточний ремонт ПР-2}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, als_responsible, depot_foreman]
    includes: car.inspection
    blocks_until_signed: true
    followed_by: *after_repair

  maintenance.tr3:
    label: {en: Running repair ТР-3, ru: Текущий ремонт ТР-3, uk: Поточний ремонт ПР-3}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, als_responsible, depot_foreman]
    includes: car.inspection
    blocks_until_signed: true
    followed_by: &after_heavy_repair
      car.brake_trial: *trial
      car.running_in:
        source: {doc: ru-2002, clause: 14.11}
      car.acceptance:
        after: car.running_in
        source: {doc: ru-2002, clause: 14.11}

  # The depot's inspection of a car that is back from the works, with the works' own act.
  maintenance.sr:
    label: {en: Medium repair СР, ru: Средний ремонт СР, uk: Середній ремонт СР}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, als_responsible, receiving_foreman]
    includes: car.inspection
    blocks_until_signed: true
    followed_by: *after_heavy_repair
    readings: &works_act
      works_act:
        label: {en: "The works’ act: works, number and date", ru: "Акт завода: завод, номер и дата", uk: "Акт заводу: завод, номер і дата"}
        type: text
        required: true
      works_manager:
        label: {en: Signed by the works manager, ru: Подписал руководитель завода, uk: Підписав керівник заводу}
        type: text
        required: true
      quality_head:
        label: {en: Signed by the head of quality control, ru: Подписал начальник ОТК, uk: Підписав начальник ВТК}
        type: text
        required: true
      senior_inspector:
        label: {en: Signed by the service’s senior inspector, ru: Подписал старший инспектор службы, uk: Підписав старший інспектор служби}
        type: text
        required: true

  maintenance.kr:
    label: {en: Overhaul КР, ru: Капитальный ремонт КР, uk: Капітальний ремонт КР}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, als_responsible, receiving_foreman]
    includes: car.inspection
    blocks_until_signed: true
    followed_by: *after_heavy_repair
    readings: *works_act

  # Of no kind, so it has no form: it is judged when a permit for running-in is asked for.
  train.running_in_formation:
    label: {en: Formation for running-in, ru: Состав для обкатки, uk: Состав для обкатування}
    kinds: []
    book: readiness
    readings:
      repaired_cars:
        label: {en: Cars being run in, ru: Обкатываемых вагонов, uk: Вагонів на обкатуванні}
        type: count
        required: true
      working_cars:
        label: {en: Working cars, ru: Действующих вагонов, uk: Діючих вагонів}
        type: count
        required: true
    checks:
      repaired_cars:
        value: repaired_cars
        limits: [{max: 2}]
        source: {doc: ru-2002, clause: 14.11, standing: commentary}
      working_cars:
        value: working_cars
        limits: [{min: 2 * repaired_cars}]
        source: {doc: ru-2002, clause: 14.11, standing: commentary}

  car.running_in:
    label: {en: Running-in, ru: Обкатка, uk: Обкатування}
    kinds: [car]
    book: readiness
    signers: [worker, depot_foreman]
    includes: car.inspection
    permit: running_in
    readings:
      running_in_km:
        label: {en: Distance run in, ru: Пробег при обкатке, uk: Пробіг під час обкатування}
        unit: km
        required: true
    checks:
      running_in:
        value: running_in_km
        limits: [{min: 14}]
        source: {doc: ru-2002, clause: 14.11, standing: commentary}

  car.acceptance:
    label: {en: Acceptance after repair, ru: Приёмка после ремонта, uk: Приймання після ремонту}
    kinds: [car]
    book: readiness
    signers: [acceptor]
    act: {en: Car acceptance act, ru: Акт приёмки вагона из ремонта, uk: Акт приймання вагона з ремонту}
    includes: car.inspection

  car.commissioning:
    label: {en: Acceptance of a new car, ru: Приёмка нового вагона, uk: Приймання нового вагона}
    kinds: [car]
    book: readiness
    signers: [inspecting_fitter, als_responsible, acceptor, depot_foreman]
    act: {en: New car acceptance act, ru: Акт сдачи вагона в эксплуатацию, uk: Акт здавання вагона в експлуатацію}
    includes: car.inspection
    starts_service: true
    readings:
      makers_representative:
        label: {en: Maker and its representative, ru: Изготовитель и его представитель, uk: Виробник і його представник}
        type: text
        required: true

  car.reservoir_test:
    label: {en: Air reservoir hydraulic test, ru: Гидравлическое испытание воздушных резервуаров, uk: Гідравлічне випробування повітряних резервуарів}
    kinds: [car]
    book: readiness
    signers: [worker, depot_foreman]
    readings:
      passed:
        label: {en: The reservoirs held the test pressure, ru: Резервуары выдержали испытание, uk: Резервуари витримали випробування}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: unfit
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 14.6, standing: commentary}

  car.brake_repair:
    label: {en: Brake-pipe repair or reservoir change, ru: Ремонт тормозной магистрали или смена резервуара, uk: Ремонт гальмівної магістралі або заміна резервуара}
    kinds: [car]
    book: readiness
    signers: [worker]
    followed_by: *after_repair
    readings:
      work:
        label: {en: Work done, ru: Выполненная работа, uk: Виконана робота}
        type: text
        required: true

  car.brake_trial:
    label: {en: Full brake trial, ru: Полное опробование тормозов, uk: Повне випробування гальм}
    kinds: [car]
    book: readiness
    signers: [worker, depot_foreman]
    readings:
      passed:
        label: {en: The brakes apply and release, ru: Тормоза срабатывают и отпускают, uk: Гальма спрацьовують і відпускають}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 18.45, standing: commentary}

  car.device_overhaul:
    label: {en: "Overhaul of electrical protection, gauges and air devices", ru: "Ревизия электрической защиты, манометров и пневматических приборов", uk: "Ревізія електричного захисту, манометрів і пневматичних приладів"}
    kinds: [car]
    book: readiness
    signers: [worker, depot_foreman]
    readings:
      passed:
        label: {en: The devices are sound and sealed, ru: Приборы исправны и опломбированы, uk: Прилади справні й опломбовані}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 14.6}

  car.reservoir_examination:
    label: {en: Outside examination of air reservoirs, ru: Наружный осмотр воздушных резервуаров, uk: Зовнішній огляд повітряних резервуарів}
    kinds: [car]
    book: readiness
    signers: [worker, depot_foreman]
    readings:
      passed:
        label: {en: "The welds, shells and fixings are sound", ru: "Швы, обечайки и крепления исправны", uk: "Шви, обичайки та кріплення справні"}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 14.6}

  train.commission_inspection:
    label: {en: Commission inspection of a train, ru: Комиссионный осмотр состава, uk: Комісійний огляд состава}
    kinds: [train]
    book: readiness
    signers: [worker, depot_head]
    act: {en: Commission inspection act, ru: Акт комиссионного осмотра, uk: Акт комісійного огляду}
    readings:
      passed:
        label: {en: The commission found the train sound, ru: Комиссия признала состав исправным, uk: Комісія визнала состав справним}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: unfit
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 14.3, standing: commentary}

  train.brake_test:
    label: {en: Train brake test, ru: Проверка тормозного пути, uk: Перевірка гальмівного шляху}
    kinds: [train, works_unit]
    book: readiness
    signers: [worker, supervisor]
    act: {en: Brake test act, ru: Акт проверки тормозного пути, uk: Акт перевірки гальмівного шляху}
    separate_by: [mode]
    retest_at_least: [speed_kmh]
    readings:
      mode:
        label: {en: Braking, ru: Торможение, uk: Гальмування}
        type: choice
        required: true
        choices:
          emergency: {en: emergency, ru: экстренное, uk: екстрене}
          service: {en: service, ru: служебное, uk: службове}
          ars: {en: by АРС, ru: от АРС, uk: від АРШ}
      speed_kmh:
        label: {en: Speed, ru: Скорость, uk: Швидкість}
        unit: kmh
        positive: true
        required: true
      gradient_permille:
        label: {en: Gradient, ru: Уклон, uk: Ухил}
        unit: permille
        signed: true
        required: true
      setting:
        label: {en: Setting, ru: Участок, uk: Ділянка}
        type: choice
        required: true
        choices:
          tunnel: {en: tunnel, ru: тоннель, uk: тунель}
          surface: {en: surface, ru: наземный участок, uk: наземна ділянка}
      distance_m:
        label: {en: Braking distance, ru: Тормозной путь, uk: Гальмівний шлях}
        unit: m
        required: true
    checks:
      braking_distance:
        value: distance_m
        limits:
          - when: mode == 'emergency' and setting == 'surface' and not passport.works_unit
            max: 1.5 * first(lookup(design_distances, mode, speed_kmh, gradient_permille), passport.design_distance_m)
          - max: first(lookup(design_distances, mode, speed_kmh, gradient_permille), passport.design_distance_m)
        source: {doc: ru-2002, clause: "13.1, 13.5", standing: operator}
    tables:
      # Rows of: mode, speed in km/h, gradient in ‰, distance in m.
      design_distances:
        label: {en: Table of design braking distances, ru: Таблица расчётных тормозных путей, uk: Таблиця розрахункових гальмівних шляхів}
        source: {doc: ru-2002, clause: 13.1, standing: operator}

periods:
  to1:
    label: {en: ТО-1, ru: ТО-1, uk: ТО-1}
    kinds: [car]
    procedures: [maintenance.to1, maintenance.to2, maintenance.to3, maintenance.tr1, maintenance.tr2, maintenance.tr3, maintenance.sr, maintenance.kr, car.commissioning]
    every: {hours: 20}
    blocks: true
    source: {doc: ru-2002, clause: 15.1, standing: commentary}
  to2:
    label: {en: ТО-2, ru: ТО-2, uk: ТО-2}
    kinds: [car]
    procedures: [maintenance.to2, maintenance.to3, maintenance.tr1, maintenance.tr2, maintenance.tr3, maintenance.sr, maintenance.kr, car.commissioning]
    every: {km: 3750, window_km: 1000, days: 14}
    blocks: true
    source: {doc: study-notes, standing: provisional}
  to3:
    label: {en: ТО-3, ru: ТО-3, uk: ТО-3}
    kinds: [car]
    procedures: [maintenance.to3, maintenance.tr1, maintenance.tr2, maintenance.tr3, maintenance.sr, maintenance.kr, car.commissioning]
    every: {km: 7500, window_km: 2000, months: 1}
    blocks: true
    source: {doc: study-notes, standing: provisional}
  tr1:
    label: {en: ТР-1, ru: ТР-1, uk: ПР-1}
    kinds: [car]
    procedures: [maintenance.tr1, maintenance.tr2, maintenance.tr3, maintenance.sr, maintenance.kr, car.commissioning]
    every: {months: 6}
    blocks: true
    note: {en: The operator sets the distance., ru: Пробег задаёт метрополитен., uk: Пробіг задає метрополітен.}
    source: {doc: study-notes, standing: provisional}
  tr2:
    label: {en: ТР-2, ru: ТР-2, uk: ПР-2}
    kinds: [car]
    procedures: [maintenance.tr2, maintenance.tr3, maintenance.sr, maintenance.kr, car.commissioning]
    every: {months: 24}
    blocks: true
    note: {en: The operator sets the distance., ru: Пробег задаёт метрополитен., uk: Пробіг задає метрополітен.}
    source: {doc: study-notes, standing: provisional}
  tr3:
    label: {en: ТР-3, ru: ТР-3, uk: ПР-3}
    kinds: [car]
    procedures: [maintenance.tr3, maintenance.sr, maintenance.kr, car.commissioning]
    every: {months: 48}
    blocks: true
    note: {en: The operator sets the distance., ru: Пробег задаёт метрополитен., uk: Пробіг задає метрополітен.}
    source: {doc: study-notes, standing: provisional}
  sr:
    label: {en: СР, ru: СР, uk: СР}
    kinds: [car]
    procedures: [maintenance.sr, maintenance.kr, car.commissioning]
    every: {km: 960000, window_km: 40000}
    blocks: true
    source: {doc: study-notes, standing: provisional}
  kr:
    label: {en: КР, ru: КР, uk: КР}
    kinds: [car]
    procedures: [maintenance.kr, car.commissioning]
    every: {km: 2880000, window_km: 120000}
    blocks: true
    source: {doc: study-notes, standing: provisional}
  reservoir_test:
    label: {en: Air reservoir test, ru: Испытание воздушных резервуаров, uk: Випробування повітряних резервуарів}
    kinds: [car]
    procedures: [car.reservoir_test]
    every: {months: 54}
    blocks: true
    source: {doc: ru-2002, clause: 14.6, standing: commentary}
  device_overhaul:
    label: {en: "Overhaul of electrical protection, gauges and air devices", ru: "Ревизия электрической защиты, манометров и пневматических приборов", uk: "Ревізія електричного захисту, манометрів і пневматичних приладів"}
    kinds: [car]
    procedures: [car.device_overhaul]
    source: {doc: ru-2002, clause: 14.6, standing: operator}
  reservoir_examination:
    label: {en: Outside examination of air reservoirs, ru: Наружный осмотр воздушных резервуаров, uk: Зовнішній огляд повітряних резервуарів}
    kinds: [car]
    procedures: [car.reservoir_examination, car.reservoir_test]
    source: {doc: ru-2002, clause: 14.6, standing: operator}
  train_brake_test:
    label: {en: Braking distance test, ru: Проверка тормозного пути, uk: Перевірка гальмівного шляху}
    kinds: [train]
    procedures: [train.brake_test]
    every: {months: 6}
    note: {en: Also when a brake is suspect., ru: Также при сомнении в исправности тормоза., uk: Також у разі сумніву щодо справності гальма.}
    source: {doc: ru-2002, clause: 13.1, standing: commentary}
  commission_inspection:
    label: {en: Commission inspection, ru: Комиссионный осмотр, uk: Комісійний огляд}
    kinds: [train]
    procedures: [train.commission_inspection]
    every: {months: 6}
    source: {doc: ru-2002, clause: 14.3, standing: commentary}

events:
  brake_suspect:
    label: {en: A brake is suspect, ru: Сомнение в исправности тормоза, uk: Сумнів у справності гальма}
    kinds: [train]
    calls_for: [train_brake_test]
    source: {doc: ru-2002, clause: 13.1, standing: commentary}
