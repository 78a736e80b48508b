facts:
  nominal_v:
    label: {en: Nominal voltage, ru: Номинальное напряжение, uk: Номінальна напруга}
    unit: v
    positive: true
  location:
    label: {en: Where the track lies, ru: Расположение пути, uk: Розташування колії}
    type: choice
    choices:
      tunnel: {en: tunnel, ru: тоннель, uk: тунель}
      bridge: {en: bridge, ru: мост, uk: міст}
      depot_building: {en: depot building, ru: здание депо, uk: будівля депо}
      surface: {en: surface, ru: наземный участок, uk: наземна ділянка}
      yard: {en: yard, ru: парковые пути, uk: паркові колії}
  legacy:
    label: {en: Built to the older standard, ru: Построено по прежним нормам, uk: Збудовано за попередніми нормами}
    type: boolean
    default: false
    looser: higher

kinds:
  train_stop:
    label: {en: Train stop, ru: Путевой автостоп, uk: Колійний автостоп}
    passport: [type]
  signalling_supply:
    label: {en: Signalling power supply, ru: Питание устройств СЦБ, uk: Живлення пристроїв СЦБ}
    passport: [type, nominal_v]
  traction_supply:
    label: {en: Traction power section, ru: Участок тягового питания, uk: Ділянка тягового живлення}
    passport: [type]
  lighting_battery:
    label: {en: Emergency lighting battery, ru: Батарея аварийного освещения, uk: Батарея аварійного освітлення}
    passport: [type, legacy]
  sump:
    label: {en: Drainage sump, ru: Водосборник, uk: Водозбірник}
    passport: [type]
  signals:
    label: {en: Signals of a line, ru: Светофоры линии, uk: Світлофори лінії}
    passport: [type]
  train_radio:
    label: {en: Train radio of a line, ru: Поездная радиосвязь линии, uk: Поїзний радіозв’язок лінії}
    passport: [type]
  station_doors:
    label: {en: Station doors, ru: Станционные двери, uk: Станційні двері}
    passport: [type]
  hanging_sign:
    label: {en: Hanging sign, ru: Подвесной указатель, uk: Підвісний покажчик}
    passport: [type]
  sewage_tank:
    label: {en: Sewage tank, ru: Фекальный бак, uk: Фекальний бак}
    passport: [type]
  track_circuit:
    label: {en: Track circuit, ru: Рельсовая цепь, uk: Рейкове коло}
    passport: [type]
  tunnel_fan:
    label: {en: Tunnel fan, ru: Вентилятор тоннельной вентиляции, uk: Вентилятор тунельної вентиляції}
    passport: [type]
  pump_station:
    label: {en: Pumping station, ru: Насосная установка, uk: Насосна установка}
    passport: [type]
  hydrant:
    label: {en: Fire hydrant, ru: Пожарный кран, uk: Пожежний кран}
    passport: [type]
  lift:
    label: {en: Lift, ru: Лифт, uk: Ліфт}
    passport: [type]
  moving_walk:
    label: {en: Moving walk, ru: Пассажирский конвейер, uk: Пасажирський конвеєр}
    passport: [type]

procedures:
  train_stop.inspection:
    label: {en: Train stop inspection, ru: Проверка путевого автостопа, uk: Перевірка колійного автостопа}
    kinds: [train_stop]
    book: inspection
    signers: [worker]
    act: {en: Train stop inspection act, ru: Акт проверки путевого автостопа, uk: Акт перевірки колійного автостопа}
    readings:
      arm_offset_mm:
        label: {en: Arm’s offset from the rail, ru: Расстояние скобы от рельса, uk: Відстань скоби від рейки}
        unit: mm
        likely: [150, 450]
        required: true
      arm_height_mm:
        label: {en: Arm’s height over the rail, ru: Возвышение скобы над рельсом, uk: Підвищення скоби над рейкою}
        unit: mm
        likely: [30, 150]
        required: true
      signal_distance_m:
        label: {en: Distance before its signal, ru: Расстояние до светофора, uk: Відстань до світлофора}
        unit: m
    checks:
      arm_offset:
        value: arm_offset_mm
        outcome: defect
        limits: [{min: 288, max: 328}]
        source: {doc: ru-2002, clause: 6.24}
      arm_height:
        value: arm_height_mm
        outcome: defect
        limits: [{min: 85, max: 90}]
        source: {doc: ru-2002, clause: 6.24}
      signal_distance:
        value: signal_distance_m
        outcome: defect
        limits: [{max: 20}]
        source: {doc: ru-2002, clause: 6.23}

  signalling.supply:
    label: {en: Signalling supply check, ru: Проверка питания СЦБ, uk: Перевірка живлення СЦБ}
    kinds: [signalling_supply]
    book: inspection
    signers: [worker]
    act: {en: Signalling supply act, ru: Акт проверки питания СЦБ, uk: Акт перевірки живлення СЦБ}
    readings:
      voltage_v:
        label: {en: Voltage, ru: Напряжение, uk: Напруга}
        unit: v
        required: true
    checks:
      supply_voltage:
        value: voltage_v
        outcome: defect
        limits: [{min: 0.9 * passport.nominal_v, max: 1.05 * passport.nominal_v}]
        source: {doc: ru-2002, clause: 7.3}

  traction.supply:
    label: {en: Traction supply check, ru: Проверка тягового питания, uk: Перевірка тягового живлення}
    kinds: [traction_supply]
    book: inspection
    signers: [worker]
    act: {en: Traction supply act, ru: Акт проверки тягового питания, uk: Акт перевірки тягового живлення}
    readings:
      bus_v:
        label: {en: Voltage at the busbars, ru: Напряжение на шинах, uk: Напруга на шинах}
        unit: v
      shoe_v:
        label: {en: Voltage at the collector shoe, ru: Напряжение на токоприёмнике, uk: Напруга на струмоприймачі}
        unit: v
    checks:
      bus_voltage:
        value: bus_v
        outcome: defect
        limits: [{max: 975}]
        source: {doc: ru-2002, clause: 7.2}
      shoe_voltage:
        value: shoe_v
        outcome: defect
        limits: [{min: 550}]
        source: {doc: ru-2002, clause: 7.2}

  rail.insulation:
    label: {en: Rail insulation check, ru: Проверка изоляции рельсов, uk: Перевірка ізоляції рейок}
    kinds: [track]
    book: inspection
    signers: [worker]
    act: {en: Rail insulation act, ru: Акт проверки изоляции рельсов, uk: Акт перевірки ізоляції рейок}
    located: true
    readings:
      resistance_ohm_km:
        label: {en: Rail-to-earth resistance, ru: Переходное сопротивление, uk: Перехідний опір}
        unit: ohm_km
        required: true
      clearance_mm:
        label: {en: Clearance around the rail, ru: Зазор вокруг рельса, uk: Зазор навколо рейки}
        unit: mm
    checks:
      rail_resistance:
        value: resistance_ohm_km
        outcome: defect
        limits:
          - {when: passport.location == 'tunnel', min: 1.5}
          - {when: "passport.location in ['surface', 'yard']", min: 0.5}
          - {min: 3}
        source: {doc: ru-2002, clause: 7.4, standing: commentary}
      rail_clearance:
        value: clearance_mm
        outcome: defect
        limits: [{min: 30}]
        source: {doc: ru-2002, clause: 3.12}

  lighting.battery_test:
    label: {en: Lighting battery test, ru: Испытание батареи освещения, uk: Випробування батареї освітлення}
    kinds: [lighting_battery]
    book: inspection
    signers: [worker]
    act: {en: Lighting battery test act, ru: Акт испытания батареи освещения, uk: Акт випробування батареї освітлення}
    readings:
      duration_min:
        label: {en: Time under load, ru: Время работы под нагрузкой, uk: Час роботи під навантаженням}
        unit: min
        required: true
    checks:
      battery_duration:
        value: duration_min
        outcome: defect
        limits:
          - {when: passport.legacy, min: 30}
          - {min: 60}
        source: {doc: ru-2002, clause: 7.9}

  sump.inspection:
    label: {en: Sump inspection, ru: Осмотр водосборника, uk: Огляд водозбірника}
    kinds: [sump]
    book: inspection
    signers: [worker]
    act: {en: Sump inspection act, ru: Акт осмотра водосборника, uk: Акт огляду водозбірника}
    readings:
      below_outlet_mm:
        label: {en: "High water, below the drain outlet", ru: Верхний уровень ниже сливного лотка, uk: Верхній рівень нижче зливного лотка}
        unit: mm
        required: true
      above_strainer_mm:
        label: {en: "Low water, above the strainer", ru: Нижний уровень выше приёмной сетки, uk: Нижній рівень вище приймальної сітки}
        unit: mm
        required: true
    checks:
      high_water:
        value: below_outlet_mm
        outcome: defect
        limits: [{min: 100}]
        source: {doc: ru-2002, clause: 9.4}
      low_water:
        value: above_strainer_mm
        outcome: defect
        limits: [{min: 200}]
        source: {doc: ru-2002, clause: 9.4}

  signals.visibility:
    label: {en: Signal visibility check, ru: Проверка видимости сигналов, uk: Перевірка видимості сигналів}
    kinds: [signals]
    book: inspection
    signers: [senior_electromechanic, driver_instructor]
    act: {en: Signal visibility act, ru: Акт проверки видимости сигналов, uk: Акт перевірки видимості сигналів}
    readings:
      passed:
        label: {en: The signals are clearly seen, ru: Видимость сигналов обеспечена, uk: Видимість сигналів забезпечена}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 6.55}

  signals.quarterly_visibility:
    label: {en: Quarterly signal visibility check, ru: Квартальная проверка видимости сигналов, uk: Квартальна перевірка видимості сигналів}
    kinds: [signals]
    book: inspection
    signers: [district_head, depot_head]
    act: {en: Quarterly signal visibility act, ru: Акт квартальной проверки видимости сигналов, uk: Акт квартальної перевірки видимості сигналів}
    readings:
      passed:
        label: {en: The signals are clearly seen, ru: Видимость сигналов обеспечена, uk: Видимість сигналів забезпечена}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 6.55}

  train_radio.check:
    label: {en: Train radio check, ru: Проверка поездной радиосвязи, uk: Перевірка поїзного радіозв’язку}
    kinds: [train_radio]
    book: inspection
    signers: [senior_electromechanic, depot_witness]
    act: {en: Train radio act, ru: Акт проверки поездной радиосвязи, uk: Акт перевірки поїзного радіозв’язку}
    readings:
      passed:
        label: {en: The radio link is steady, ru: Радиосвязь устойчива, uk: Радіозв’язок стійкий}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 6.55}

  train_radio.quarterly_check:
    label: {en: Quarterly train radio check, ru: Квартальная проверка поездной радиосвязи, uk: Квартальна перевірка поїзного радіозв’язку}
    kinds: [train_radio]
    book: inspection
    signers: [district_head, depot_head]
    act: {en: Quarterly train radio act, ru: Акт квартальной проверки поездной радиосвязи, uk: Акт квартальної перевірки поїзного радіозв’язку}
    readings:
      passed:
        label: {en: The radio link is steady, ru: Радиосвязь устойчива, uk: Радіозв’язок стійкий}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 6.55}

  station_doors.check:
    label: {en: Station doors check, ru: Проверка станционных дверей, uk: Перевірка станційних дверей}
    kinds: [station_doors]
    book: inspection
    signers: [worker]
    act: {en: Station doors act, ru: Акт проверки станционных дверей, uk: Акт перевірки станційних дверей}
    readings:
      passed:
        label: {en: The doors work, ru: Двери исправны, uk: Двері справні}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: local, standing: operator}

  hanging_sign.check:
    label: {en: Hanging sign check, ru: Проверка подвесного указателя, uk: Перевірка підвісного покажчика}
    kinds: [hanging_sign]
    book: inspection
    signers: [tunnel_foreman, station_master]
    act: {en: Hanging sign act, ru: Акт проверки подвесного указателя, uk: Акт перевірки підвісного покажчика}
    readings:
      passed:
        label: {en: The fixings are sound, ru: Крепление надёжно, uk: Кріплення надійне}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 10.4, standing: commentary}

  sewage_tank.cleaning:
    label: {en: Sewage tank cleaning, ru: Очистка фекального бака, uk: Очищення фекального бака}
    kinds: [sewage_tank]
    book: inspection
    signers: [worker]
    act: {en: Sewage tank cleaning act, ru: Акт очистки фекального бака, uk: Акт очищення фекального бака}
    readings:
      passed:
        label: {en: The tank is clean, ru: Бак очищен, uk: Бак очищено}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 9.3, standing: commentary}

  signals.track_visibility:
    label: {en: Signal visibility check from the track, ru: Проверка видимости сигнала с пути, uk: Перевірка видимості сигналу з колії}
    kinds: [signals]
    book: inspection
    signers: [worker]
    readings:
      passed:
        label: {en: The signal is clearly seen, ru: Видимость сигнала обеспечена, uk: Видимість сигналу забезпечена}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 6.55}

  track_circuit.shunt_test:
    label: {en: Shunt test of a track circuit, ru: Проверка рельсовой цепи на шунтовую чувствительность, uk: Перевірка рейкового кола на шунтову чутливість}
    kinds: [track_circuit]
    book: inspection
    signers: [worker]
    readings:
      passed:
        label: {en: It shows occupied under the test shunt, ru: При наложении шунта показывает занятость, uk: У разі накладання шунта показує зайнятість}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 6.56}

  rail.potential:
    label: {en: Rail potential check, ru: Измерение потенциала рельсов, uk: Вимірювання потенціалу рейок}
    kinds: [track]
    book: inspection
    signers: [worker]
    located: true
    readings:
      potential_v:
        label: {en: Mean daily potential against the tunnel, ru: Среднесуточный потенциал относительно тоннеля, uk: Середньодобовий потенціал відносно тунелю}
        unit: v
        signed: true
        required: true
    checks:
      potential:
        value: potential_v
        outcome: defect
        limits: [{min: -30, max: 30}]
        source: {doc: ru-2002, clause: 7.4, standing: commentary}

  tunnel_fan.check:
    label: {en: Fan check, ru: Проверка вентилятора, uk: Перевірка вентилятора}
    kinds: [tunnel_fan]
    book: inspection
    signers: [worker]
    readings:
      runs:
        label: {en: It runs, ru: Работает, uk: Працює}
        type: boolean
        required: true
      reverses:
        label: {en: It reverses, ru: Реверсируется, uk: Реверсується}
        type: boolean
        required: true
    checks:
      runs:
        value: runs
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 9.1}
      reverses:
        value: reverses
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 9.1}

  pump_station.check:
    label: {en: Pump check, ru: Проверка насосной установки, uk: Перевірка насосної установки}
    kinds: [pump_station]
    book: inspection
    signers: [worker]
    readings:
      passed:
        label: {en: "Each pump runs, and starts by the water’s level", ru: Все насосы работают и включаются по уровню воды, uk: Усі насоси працюють і вмикаються за рівнем води}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 9.3}

  hydrant.check:
    label: {en: Hydrant check, ru: Проверка пожарного крана, uk: Перевірка пожежного крана}
    kinds: [hydrant]
    book: inspection
    signers: [worker]
    readings:
      passed:
        label: {en: The hydrant and its coupling work, ru: Кран и соединительная головка исправны, uk: Кран і з’єднувальна головка справні}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 9.5}

  lift.check:
    label: {en: Check of a lift or moving walk, ru: Проверка лифта или пассажирского конвейера, uk: Перевірка ліфта або пасажирського конвеєра}
    kinds: [lift, moving_walk]
    book: inspection
    signers: [worker]
    readings:
      passed:
        label: {en: It is sound, ru: Исправен, uk: Справний}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-model, clause: 98, standing: provisional}

periods:
  signal_visibility:
    label: {en: Signal visibility check, ru: Проверка видимости сигналов, uk: Перевірка видимості сигналів}
    kinds: [signals]
    procedures: [signals.visibility]
    every: {months: 1}
    source: {doc: ru-2002, clause: 6.55}
  signal_visibility_quarterly:
    label: {en: Quarterly signal visibility check, ru: Квартальная проверка видимости сигналов, uk: Квартальна перевірка видимості сигналів}
    kinds: [signals]
    procedures: [signals.quarterly_visibility]
    every: {months: 3}
    source: {doc: ru-2002, clause: 6.55}
  train_radio:
    label: {en: Train radio check, ru: Проверка поездной радиосвязи, uk: Перевірка поїзного радіозв’язку}
    kinds: [train_radio]
    procedures: [train_radio.check]
    every: {months: 1}
    source: {doc: ru-2002, clause: 6.55}
  train_radio_quarterly:
    label: {en: Quarterly train radio check, ru: Квартальная проверка поездной радиосвязи, uk: Квартальна перевірка поїзного радіозв’язку}
    kinds: [train_radio]
    procedures: [train_radio.quarterly_check]
    every: {months: 3}
    source: {doc: ru-2002, clause: 6.55}
  train_stop_arm:
    label: {en: Train stop inspection, ru: Проверка путевого автостопа, uk: Перевірка колійного автостопа}
    kinds: [train_stop]
    procedures: [train_stop.inspection]
    every: {months: 12}
    source: {doc: ru-2002, clause: 6.24, standing: commentary}
  sewage_tank_cleaning:
    label: {en: Sewage tank cleaning, ru: Очистка фекального бака, uk: Очищення фекального бака}
    kinds: [sewage_tank]
    procedures: [sewage_tank.cleaning]
    every: {months: 3}
    source: {doc: ru-2002, clause: 9.3, standing: commentary}
  # The regulations give these no period; the operator sets them.
  signalling_supply:
    label: {en: Signalling supply check, ru: Проверка питания СЦБ, uk: Перевірка живлення СЦБ}
    kinds: [signalling_supply]
    procedures: [signalling.supply]
    source: {doc: local, standing: operator}
  traction_supply:
    label: {en: Traction supply check, ru: Проверка тягового питания, uk: Перевірка тягового живлення}
    kinds: [traction_supply]
    procedures: [traction.supply]
    source: {doc: local, standing: operator}
  rail_insulation:
    label: {en: Rail insulation check, ru: Проверка изоляции рельсов, uk: Перевірка ізоляції рейок}
    kinds: [track]
    procedures: [rail.insulation]
    source: {doc: local, standing: operator}
  lighting_battery_test:
    label: {en: Lighting battery test, ru: Испытание батареи освещения, uk: Випробування батареї освітлення}
    kinds: [lighting_battery]
    procedures: [lighting.battery_test]
    source: {doc: local, standing: operator}
  sump_inspection:
    label: {en: Sump inspection, ru: Осмотр водосборника, uk: Огляд водозбірника}
    kinds: [sump]
    procedures: [sump.inspection]
    source: {doc: local, standing: operator}
  station_doors_check:
    label: {en: Station doors check, ru: Проверка станционных дверей, uk: Перевірка станційних дверей}
    kinds: [station_doors]
    procedures: [station_doors.check]
    source: {doc: local, standing: operator}
  hanging_sign_check:
    label: {en: Hanging sign check, ru: Проверка подвесного указателя, uk: Перевірка підвісного покажчика}
    kinds: [hanging_sign]
    procedures: [hanging_sign.check]
    source: {doc: local, standing: operator}
  signal_lamp_check:
    label: {en: Signal visibility check from the track, ru: Проверка видимости сигнала с пути, uk: Перевірка видимості сигналу з колії}
    kinds: [signals]
    procedures: [signals.track_visibility]
    unrecorded: nothing
    note: {en: After each change of a lamp., ru: После каждой замены лампы., uk: Після кожної заміни лампи.}
    source: {doc: ru-2002, clause: 6.55, standing: operator}
  shunt_test:
    label: {en: Shunt test of a track circuit, ru: Проверка рельсовой цепи на шунтовую чувствительность, uk: Перевірка рейкового кола на шунтову чутливість}
    kinds: [track_circuit]
    procedures: [track_circuit.shunt_test]
    source: {doc: ru-2002, clause: 6.56, standing: operator}
  rail_potential:
    label: {en: Rail potential check, ru: Измерение потенциала рельсов, uk: Вимірювання потенціалу рейок}
    kinds: [track]
    procedures: [rail.potential]
    source: {doc: ru-2002, clause: 7.4, standing: operator}
  tunnel_fan_check:
    label: {en: Fan check, ru: Проверка вентилятора, uk: Перевірка вентилятора}
    kinds: [tunnel_fan]
    procedures: [tunnel_fan.check]
    source: {doc: ru-2002, clause: 9.1, standing: operator}
  pump_check:
    label: {en: Pump check, ru: Проверка насосной установки, uk: Перевірка насосної установки}
    kinds: [pump_station]
    procedures: [pump_station.check]
    source: {doc: ru-2002, clause: 9.3, standing: operator}
  hydrant_check:
    label: {en: Hydrant check, ru: Проверка пожарного крана, uk: Перевірка пожежного крана}
    kinds: [hydrant]
    procedures: [hydrant.check]
    source: {doc: ru-2002, clause: 9.5, standing: operator}
  lift_check:
    label: {en: Check of a lift or moving walk, ru: Проверка лифта или пассажирского конвейера, uk: Перевірка ліфта або пасажирського конвеєра}
    kinds: [lift, moving_walk]
    procedures: [lift.check]
    source: {doc: ru-model, clause: 98, standing: operator}

events:
  lamp_change:
    label: {en: A signal’s lamp was changed, ru: Замена лампы светофора, uk: Заміна лампи світлофора}
    kinds: [signals]
    calls_for: [signal_lamp_check]
    source: {doc: ru-2002, clause: 6.55}
  signalling_repair:
    label: {en: Signalling was repaired, ru: Ремонт устройств СЦБ, uk: Ремонт пристроїв СЦБ}
    kinds: [signals]
    calls_for: [signal_visibility]
    source: {doc: ru-2002, clause: 6.55}
  signal_head_moved:
    label: {en: A signal’s head was moved, ru: Изменено положение головки светофора, uk: Змінено положення головки світлофора}
    kinds: [signals]
    calls_for: [signal_visibility]
    source: {doc: ru-2002, clause: 6.55}
  new_signal:
    label: {en: A new signal was put in use, ru: Включён новый светофор, uk: Увімкнено новий світлофор}
    kinds: [signals]
    calls_for: [signal_visibility_quarterly]
    source: {doc: ru-2002, clause: 6.55}
