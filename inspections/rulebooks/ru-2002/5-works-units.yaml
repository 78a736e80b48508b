facts:
  axles: {label: {en: Axles, ru: Число осей, uk: Кількість осей}, type: count, positive: true, looser: lower}
  traction:
    label: {en: Locomotive or trailer, ru: Локомотив или прицепная единица, uk: Локомотив чи причіпна одиниця}
    type: choice
    choices:
      none: {en: trailer, ru: прицепная единица, uk: причіпна одиниця}
      ek_a: ЕК-А
      mgm_1: МГМ-1
      dm: "ДМ, ДМм"
      agmu: АГМу
      alg: АЛГ
      dgku: ДГКУ
  tare_t: {label: {en: Tare, ru: Тара, uk: Тара}, unit: t, positive: true, looser: lower}
  # These five are worked out from the units that stand in a works train.
  locomotive:
    label: {en: Locomotive, ru: Локомотив, uk: Локомотив}
    type: choice
    choices: &locomotives
      ek_a: ЕК-А
      mgm_1: МГМ-1
      dm: "ДМ, ДМм"
      agmu: АГМу
      alg: АЛГ
      dgku: ДГКУ
  second_locomotive:
    label: {en: Second locomotive, ru: Второй локомотив, uk: Другий локомотив}
    type: choice
    choices: *locomotives
  locomotive_at_each_end:
    label: {en: A locomotive at each end, ru: Локомотивы в голове и хвосте, uk: Локомотиви в голові та хвості}
    type: boolean
  trailers: {label: {en: Trailers, ru: Прицепных единиц, uk: Причіпних одиниць}, type: count}
  trailers_tare_t: {label: {en: Tare of the trailers, ru: Тара прицепных единиц, uk: Тара причіпних одиниць}, unit: t}

kinds:
  works_train:
    label: {en: Works train, ru: Хозяйственный поезд, uk: Господарський поїзд}
    parts: [works_unit]
    parts_share_blocks: true
    after_change:
      works_train.formation:
        source: {doc: ua-2017, clause: VIII.2.10, standing: provisional}
  works_unit:
    label: {en: Works unit, ru: Хозяйственная единица, uk: Господарська одиниця}
    plural: {en: Works units, ru: Хозяйственные единицы, uk: Господарські одиниці}
    passport: [type, built_on, opening_km, vehicle, traction, axles, tare_t, design_distance_m]
    parts: [wheelset]
    positions_by: axles

procedures:
  works_unit.inspection:
    label: {en: Works unit inspection, ru: Осмотр хозяйственной единицы, uk: Огляд господарської одиниці}
    kinds: [works_unit]
    book: readiness
    signers: [worker, supervisor]
    act: {en: Works unit inspection act, ru: Акт осмотра хозяйственной единицы, uk: Акт огляду господарської одиниці}
    faults_required: true
    readings:
      battery_v:
        label: {en: Traction battery voltage, ru: Напряжение тяговой батареи, uk: Напруга тягової батареї}
        hint: {en: On an electric locomotive, ru: На электровозе, uk: На електровозі}
        unit: v
    checks:
      battery:
        value: battery_v
        required_when: given(passport.traction) and passport.traction == 'ek_a'
        limits: [{min: 400}]
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
    faults:
      brakes:
        label: {en: Brake fault, ru: Неисправны тормоза, uk: Несправні гальма}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      wheelset:
        label: {en: Wheelset fault, ru: Неисправна колёсная пара, uk: Несправна колісна пара}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      frame_crack:
        label: {en: Crack in the frame, ru: Трещина рамы, uk: Тріщина рами}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      compressor:
        label: {en: Compressor fault, ru: Неисправен компрессор, uk: Несправний компресор}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      shaft_guard:
        label: {en: Shaft guard fault, ru: Неисправно ограждение вала, uk: Несправне огородження вала}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      engine:
        label: {en: Engine fault, ru: Неисправен двигатель, uk: Несправний двигун}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      coupler:
        label: {en: Coupler fault, ru: Неисправна сцепка, uk: Несправний зчеп}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      transmission:
        label: {en: Transmission fault, ru: Неисправна передача, uk: Несправна передача}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      speedometer:
        label: {en: Speedometer fault, ru: Неисправен скоростемер, uk: Несправний швидкостемір}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      gauges:
        label: {en: Gauge fault, ru: Неисправны контрольные приборы, uk: Несправні контрольні прилади}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      signal_devices:
        label: {en: Signal device fault, ru: Неисправны сигнальные приборы, uk: Несправні сигнальні прилади}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      fuel_leak:
        label: {en: Fuel leak, ru: Течь топлива, uk: Витік пального}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      train_radio:
        label: {en: Train radio fault, ru: Неисправна поездная радиосвязь, uk: Несправний поїзний радіозв’язок}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      fire_equipment:
        label: {en: Fire equipment faulty or missing, ru: Средства пожаротушения неисправны или отсутствуют, uk: Засоби пожежогасіння несправні або відсутні}
        source: {doc: ua-2017, clause: VIII.2.11, standing: provisional}
      derailed:
        label: {en: Has derailed, ru: Сход с рельсов, uk: Схід із рейок}
        needs_inspection: true
        source: {doc: ua-2017, clause: VIII.2.12, standing: provisional}
      collided:
        label: {en: Has been in a collision, ru: Столкновение, uk: Зіткнення}
        needs_inspection: true
        source: {doc: ua-2017, clause: VIII.2.12, standing: provisional}

  works_unit.servicing:
    label: {en: Works unit servicing, ru: Обслуживание хозяйственной единицы, uk: Обслуговування господарської одиниці}
    kinds: [works_unit]
    book: readiness
    signers: [worker, supervisor]
    includes: works_unit.inspection
    blocks_until_signed: true

  works_train.formation:
    label: {en: Works train formation, ru: Формирование хозяйственного поезда, uk: Формування господарського поїзда}
    kinds: [works_train]
    book: readiness
    signers: [worker, supervisor]
    act: {en: Waybill of a works train, ru: Путевой лист хозяйственного поезда, uk: Дорожній лист господарського поїзда}
    routine: true
    blocks_until_signed: true
    readings:
      route:
        label: {en: Route, ru: Маршрут, uk: Маршрут}
        type: choice
        required: true
        choices:
          main: {en: "main tracks, up to 40‰", ru: "главные пути, до 40‰", uk: "головні колії, до 40‰"}
          steep: {en: "main tracks, steeper than 40‰", ru: "главные пути, круче 40‰", uk: "головні колії, крутіше за 40‰"}
          yard: {en: yard tracks, ru: парковые пути, uk: паркові колії}
      load_t:
        label: {en: Load on the trailers, ru: Груз на прицепных единицах, uk: Вантаж на причіпних одиницях}
        unit: t
        required: true
      rail_strings:
        label: {en: Carries rail strings, ru: Перевозятся рельсовые плети, uk: Перевозяться рейкові пліті}
        type: boolean
        required: true
    checks:
      trailers:
        value: passport.trailers
        limits:
          - {when: route == 'yard', max: 5}
          - {max: 3}
        source: {doc: ua-2017, clause: VIII.2.3, standing: provisional}
      trailing_mass:
        label: {en: Trailing mass, ru: Прицепная масса, uk: Причіпна маса}
        value: load_t + passport.trailers_tare_t
        limits:
          - when: given(passport.second_locomotive)
            max: lookup(ratings, passport.locomotive, route) + lookup(ratings, passport.second_locomotive, route)
          - max: lookup(ratings, passport.locomotive, route)
        source: {doc: ua-2017, clause: VIII.2.3, standing: provisional}
      locomotive_at_each_end:
        value: passport.locomotive_at_each_end
        when: rail_strings or load_t + passport.trailers_tare_t > lookup(ratings, passport.locomotive, route)
        limits: [{equals: true}]
        source: {doc: ua-2017, clause: VIII.2.7, standing: provisional}
    tables:
      # Tonnes. Of a range, the low end; 0 where the locomotive has no rating.
      ratings:
        label: {en: Locomotive’s rating, ru: Норма прицепной массы локомотива, uk: Норма причіпної маси локомотива}
        rows:
          - [ek_a, main, 60]
          - [ek_a, yard, 230]
          - [ek_a, steep, 0]
          - [mgm_1, main, 35]
          - [mgm_1, yard, 120]
          - [mgm_1, steep, 27]
          - [dm, main, 21]
          - [dm, yard, 100]
          - [dm, steep, 12]
          - [agmu, main, 16]
          - [agmu, yard, 40]
          - [agmu, steep, 8]
          - [alg, main, 20]
          - [alg, yard, 40]
          - [alg, steep, 10]
          - [dgku, main, 60]
          - [dgku, yard, 300]
          - [dgku, steep, 0]
        source: {doc: ua-2017, clause: VIII.2, standing: provisional}

periods:
  works_train_formation:
    label: {en: Formation check, ru: Проверка формирования, uk: Перевірка формування}
    kinds: [works_train]
    procedures: [works_train.formation]
    every: {operating_days: 1}
    blocks: true
    note: {en: For each trip’s waybill., ru: Для путевого листа каждого выезда., uk: Для дорожнього листа кожного виїзду.}
    source: {doc: ua-2017, clause: VIII.2.10, standing: provisional}
  works_unit_inspection:
    label: {en: Works unit inspection, ru: Осмотр хозяйственной единицы, uk: Огляд господарської одиниці}
    kinds: [works_unit]
    procedures: [works_unit.inspection]
    every: {months: 6}
    source: {doc: ru-2002, clause: 13.5, standing: commentary}
  works_unit_brake_test:
    label: {en: Works unit brake test, ru: Проверка тормозов хозяйственной единицы, uk: Перевірка гальм господарської одиниці}
    kinds: [works_unit]
    procedures: [train.brake_test]
    every: {months: 6}
    source: {doc: ru-2002, clause: 13.5, standing: commentary}
  works_unit_servicing:
    label: {en: Works unit servicing, ru: Обслуживание хозяйственной единицы, uk: Обслуговування господарської одиниці}
    kinds: [works_unit]
    procedures: [works_unit.servicing]
    blocks: true
    note: {en: By distance., ru: По пробегу., uk: За пробігом.}
    source: {doc: ua-2017, clause: VIII.2.12, standing: operator}
