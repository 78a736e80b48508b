facts:
  nominal_speed_ms:
    label: {en: Nominal speed, ru: Номинальная скорость, uk: Номінальна швидкість}
    unit: ms
    positive: true
  emergency_brake:
    label: {en: Emergency brake, ru: Аварийный тормоз, uk: Аварійне гальмо}
    type: choice
    choices:
      rising_torque: {en: rising torque, ru: с нарастающим моментом, uk: з наростальним моментом}
      constant_torque: {en: constant torque, ru: с постоянным моментом, uk: зі сталим моментом}
  stopping_min_mm:
    label: {en: "Service stopping distance, least", ru: "Тормозной путь рабочего тормоза, не менее", uk: "Гальмівний шлях робочого гальма, не менше"}
    unit: mm
    looser: lower
  stopping_max_mm:
    label: {en: "Service stopping distance, greatest", ru: "Тормозной путь рабочего тормоза, не более", uk: "Гальмівний шлях робочого гальма, не більше"}
    unit: mm
    looser: higher
  emergency_stopping_min_mm:
    label: {en: "Emergency stopping distance, least", ru: "Тормозной путь аварийного тормоза, не менее", uk: "Гальмівний шлях аварійного гальма, не менше"}
    unit: mm
    looser: lower
  emergency_stopping_max_mm:
    label: {en: "Emergency stopping distance, greatest", ru: "Тормозной путь аварийного тормоза, не более", uk: "Гальмівний шлях аварійного гальма, не більше"}
    unit: mm
    looser: higher
  magnet_gap_min_mm:
    label: {en: "Brake magnet gap, least", ru: "Зазор электромагнита тормоза, не менее", uk: "Зазор електромагніта гальма, не менше"}
    unit: mm
    looser: lower
  magnet_gap_max_mm:
    label: {en: "Brake magnet gap, greatest", ru: "Зазор электромагнита тормоза, не более", uk: "Зазор електромагніта гальма, не більше"}
    unit: mm
    looser: higher

kinds:
  escalator:
    label: {en: Escalator, ru: Эскалатор, uk: Ескалатор}
    plural: {en: Escalators, ru: Эскалаторы, uk: Ескалатори}
    passport: [type, built_on, nominal_speed_ms, emergency_brake, stopping_min_mm, stopping_max_mm,
      emergency_stopping_min_mm, emergency_stopping_max_mm, magnet_gap_min_mm, magnet_gap_max_mm, opening_km]
    outage: maintenance
    after_work:
      escalator.prestart: &check_again {source: {doc: ru-2002, clause: 8.13, standing: commentary}}

actions:
  maintenance:
    label: {en: Permission for maintenance, ru: Разрешение на обслуживание и ремонт, uk: Дозвіл на обслуговування та ремонт}
    book: escalators
    signers: [escalator_staff, dispatcher]
  return_to_service:
    label: {en: Report of readiness, ru: Доклад о готовности к работе, uk: Доповідь про готовність до роботи}
    book: escalators
    signers: [escalator_operator, informed_dispatcher]
  escalator_mode:
    label: {en: Mode of working, ru: Режим работы, uk: Режим роботи}
    book: escalators
    routine: true
  sudden_stop:
    label: {en: Sudden stop, ru: Внезапная остановка, uk: Раптова зупинка}
    book: escalators
  stop_cleared:
    label: {en: Cause of the stop removed, ru: Причина остановки устранена, uk: Причину зупинки усунено}
    book: escalators
    signers: [escalator_operator]
  restart:
    label: {en: One restart after a trip, ru: Однократный повторный пуск, uk: Одноразовий повторний пуск}
    book: escalators
    signers: [escalator_operator]

# The commentary on 8.14 allows one restart after the first three. An operator may turn that on.
stop_causes:
  overcurrent:
    label: {en: Overcurrent trip, ru: Сработала максимальная защита, uk: Спрацював максимальний захист}
  overload:
    label: {en: Overload trip, ru: Сработала защита от перегрузки, uk: Спрацював захист від перевантаження}
  zero_current:
    label: {en: Zero-current trip, ru: Сработала нулевая защита, uk: Спрацював нульовий захист}
  power_lost:
    label: {en: Loss of power, ru: Пропало питание, uk: Зникло живлення}
  interlock:
    label: {en: An interlock acted, ru: Сработала блокировка, uk: Спрацювало блокування}
  stop_switch:
    label: {en: A stop switch was used, ru: Остановлен выключателем «Стоп», uk: Зупинено вимикачем «Стоп»}
  object:
    label: {en: Foreign object, ru: Посторонний предмет, uk: Сторонній предмет}
  mechanical:
    label: {en: Mechanical fault, ru: Механическая неисправность, uk: Механічна несправність}
  electrical:
    label: {en: Electrical fault, ru: Электрическая неисправность, uk: Електрична несправність}
  other:
    label: {en: Other, ru: Другое, uk: Інше}

procedures:
  escalator.prestart:
    label: {en: Pre-start check, ru: Предпусковая проверка, uk: Передпускова перевірка}
    kinds: [escalator]
    book: escalators
    signers: [escalator_operator]
    by_station: true
    routine: true
    readings:
      magnet_gap_mm:
        label: {en: Brake magnet gap, ru: Зазор электромагнита тормоза, uk: Зазор електромагніта гальма}
        unit: mm
        required: true
      stopping_distance_mm:
        label: {en: Stopping distance, ru: Тормозной путь, uk: Гальмівний шлях}
        unit: mm
        required: true
      emergency_brake_ready:
        label: {en: The emergency brake is ready, ru: Аварийный тормоз готов, uk: Аварійне гальмо готове}
        type: boolean
        required: true
      stop_switches_work:
        label: {en: The stop switches work, ru: Выключатели «Стоп» действуют, uk: Вимикачі «Стоп» діють}
        type: boolean
        required: true
      idle_turns:
        label: {en: Full turns of the empty band, ru: Полных оборотов полотна вхолостую, uk: Повних обертів полотна вхолосту}
        hint: {en: "Without fault: one down, one up", ru: "Без замечаний: один на спуск, один на подъём", uk: "Без зауважень: один на спуск, один на підйом"}
        required: true
    checks:
      magnet_gap:
        value: magnet_gap_mm
        limits: [{min: passport.magnet_gap_min_mm, max: passport.magnet_gap_max_mm}]
        source: {doc: ru-2002, clause: 8.13, standing: operator}
      stopping_distance:
        value: stopping_distance_mm
        limits: [{min: passport.stopping_min_mm, max: passport.stopping_max_mm}]
        source: {doc: ru-2002, clause: 8.13, standing: operator}
      emergency_brake_ready:
        value: emergency_brake_ready
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 8.13}
      stop_switches_work:
        value: stop_switches_work
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 8.13}
      idle_turns:
        value: idle_turns
        limits: [{min: 2}]
        source: {doc: ru-2002, clause: 8.13}
    faults: &running_faults
      phase_lost:
        label: {en: A supply phase is lost, ru: Пропала фаза питания, uk: Зникла фаза живлення}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      handrail_stopped:
        label: {en: A handrail has stopped, ru: Остановка поручня, uk: Зупинка поручня}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      handrail_broken:
        label: {en: A handrail is broken, ru: Обрыв поручня, uk: Обрив поручня}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      steps_catch_comb:
        label: {en: Steps catch the comb, ru: Ступени задевают гребёнку, uk: Сходинки зачіпають гребінку}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      balustrade_damaged:
        label: {en: Damaged balustrade, ru: Повреждена балюстрада, uk: Пошкоджена балюстрада}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      bolts_protrude:
        label: {en: Bolts stand proud, ru: Выступают болты, uk: Виступають болти}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      grease_on_brake:
        label: {en: Grease on the brake, ru: Смазка на тормозе, uk: Мастило на гальмі}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      gearbox_noise_or_heat:
        label: {en: Gearbox noise or heat, ru: Шум или нагрев редуктора, uk: Шум або нагрів редуктора}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      main_shaft_rubs:
        label: {en: The main shaft rubs, ru: Задевание главного вала, uk: Зачіпання головного вала}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}
      heavy_knocking:
        label: {en: Heavy knocking, ru: Сильный стук, uk: Сильний стукіт}
        source: {doc: ru-2002, clause: 8.14, standing: commentary}

  escalator.brake_test:
    label: {en: Escalator brake test, ru: Испытание тормозов эскалатора, uk: Випробування гальм ескалатора}
    kinds: [escalator]
    book: escalators
    signers: [worker, supervisor]
    act: {en: Escalator brake test act, ru: Акт испытания тормозов эскалатора, uk: Акт випробування гальм ескалатора}
    separate_by: [brake, direction]
    runs_cover: [brake, direction]
    readings:
      brake:
        label: {en: Brake, ru: Тормоз, uk: Гальмо}
        type: choice
        required: true
        choices:
          service: {en: service, ru: рабочий, uk: робоче}
          emergency: {en: emergency, ru: аварийный, uk: аварійне}
      direction:
        label: {en: Direction, ru: Направление, uk: Напрямок}
        type: choice
        required: true
        choices:
          up: {en: up, ru: подъём, uk: підйом}
          down: {en: down, ru: спуск, uk: спуск}
      speed_ms:
        label: {en: Speed when the brake acted, ru: Скорость в начале торможения, uk: Швидкість на початку гальмування}
        unit: ms
        likely: [0.05, 3]
        positive: true
        required: true
      stopping_distance_mm:
        label: {en: Stopping distance, ru: Тормозной путь, uk: Гальмівний шлях}
        unit: mm
        positive: true
        required: true
      deceleration_ms2:
        label: {en: Deceleration, ru: Замедление, uk: Сповільнення}
        hint: {en: "If not measured, the mean is worked out", ru: "Если не измерено, вычисляется среднее", uk: "Якщо не виміряно, обчислюється середнє"}
        unit: ms2
      trip_speed_ms:
        label: {en: Speed at which the emergency brake tripped, ru: Скорость срабатывания аварийного тормоза, uk: Швидкість спрацювання аварійного гальма}
        unit: ms
      trips_on_reversal:
        label: {en: Trips when an ascending band turns back, ru: Срабатывает при обратном ходе полотна, uk: Спрацьовує в разі зворотного ходу полотна}
        type: boolean
      holding_margin:
        label: {en: Holding margin, ru: Запас тормозного момента, uk: Запас гальмівного моменту}
      each_brake_margin:
        label: {en: Margin of the weakest brake, ru: Запас самого слабого тормоза, uk: Запас найслабшого гальма}
    checks:
      stopping_distance:
        value: stopping_distance_mm
        limits:
          - {when: brake == 'service', min: passport.stopping_min_mm, max: passport.stopping_max_mm}
          - {min: passport.emergency_stopping_min_mm, max: passport.emergency_stopping_max_mm}
        source: {doc: ru-2002, clause: 8.5, standing: operator}
      # The mean is v² / 2s, with s in millimetres.
      deceleration:
        value: first(deceleration_ms2, 500 * speed_ms * speed_ms / stopping_distance_mm)
        worked_out: {en: mean from the distance, ru: среднее по тормозному пути, uk: середнє за гальмівним шляхом}
        limits:
          - {when: brake == 'service' and direction == 'down', max: 0.6}
          - {when: brake == 'service', max: 1.0}
          - {when: passport.emergency_brake == 'rising_torque', max: 2.0}
          - {max: 1.0}
        source: {doc: ru-2002, clause: annex 1, standing: commentary}
      trip_speed:
        value: trip_speed_ms
        limits: [{max: 1.3 * passport.nominal_speed_ms}]
        source: {doc: ru-2002, clause: 8.5}
      trips_on_reversal:
        value: trips_on_reversal
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 8.5}
      holding_margin:
        value: holding_margin
        limits: [{min: 2}]
        source: {doc: ru-2002, clause: 8.5}
      each_brake_margin:
        value: each_brake_margin
        limits: [{min: 1.1}]
        source: {doc: ru-2002, clause: 8.5}

  escalator.examination:
    label: {en: Escalator examination, ru: Освидетельствование эскалатора, uk: Опосвідчення ескалатора}
    kinds: [escalator]
    book: escalators
    signers: [worker, supervisor]
    act: {en: Escalator examination act, ru: Акт освидетельствования эскалатора, uk: Акт опосвідчення ескалатора}
    retest_as: [stage]
    readings:
      stage:
        label: {en: Stage, ru: Стадия, uk: Стадія}
        type: choice
        required: true
        choices:
          installed: {en: newly installed, ru: после монтажа, uk: після монтажу}
          overhauled: {en: after overhaul, ru: после капитального ремонта, uk: після капітального ремонту}
          in_service: {en: in service, ru: в эксплуатации, uk: в експлуатації}
      speed_ms:
        label: {en: "Steady speed, empty", ru: Установившаяся скорость без нагрузки, uk: Усталена швидкість без навантаження}
        unit: ms
        likely: [0.05, 3]
        required: true
      step_gap_mm:
        label: {en: Gap between steps, ru: Зазор между ступенями, uk: Зазор між сходинками}
        unit: mm
        required: true
      skirt_gap_{side}_mm:
        label: {en: Gap between step and skirt, ru: Зазор между ступенью и фартуком, uk: Зазор між сходинкою та фартухом}
        unit: mm
        required: true
      comb_gap_mm:
        label: {en: Gap at the comb, ru: Зазор у гребёнки, uk: Зазор біля гребінки}
        unit: mm
        required: true
      repair_speed_ms:
        label: {en: Repair speed, ru: Ремонтная скорость, uk: Ремонтна швидкість}
        unit: ms
      start_acceleration_ms2:
        label: {en: Acceleration at the start, ru: Ускорение в начале пуска, uk: Прискорення на початку пуску}
        unit: ms2
      run_up_acceleration_ms2:
        label: {en: Acceleration while running up, ru: Ускорение при разгоне, uk: Прискорення під час розгону}
        unit: ms2
      handrail_gap_mm:
        label: {en: Handrail gap, ru: Зазор поручня, uk: Зазор поручня}
        unit: mm
      handrail_curve_gap_mm:
        label: {en: Handrail gap on curves, ru: Зазор поручня на закруглениях, uk: Зазор поручня на заокругленнях}
        unit: mm
      handrail_entry_gap_mm:
        label: {en: Gap at the handrail entry, ru: Зазор в устье поручня, uk: Зазор у гирлі поручня}
        unit: mm
      earth_resistance_ohm:
        label: {en: Earthing resistance, ru: Сопротивление заземления, uk: Опір заземлення}
        unit: ohm
    checks:
      speed_deviation:
        value: speed_ms
        limits: [{min: 0.95 * passport.nominal_speed_ms, max: 1.05 * passport.nominal_speed_ms}]
        source: {doc: ru-2002, clause: annex 1, standing: commentary}
      # Only a defect, since older machines were built to run faster.
      nominal_speed:
        value: passport.nominal_speed_ms
        outcome: defect
        limits: [{max: 0.75}]
        source: {doc: ru-2002, clause: annex 1, standing: commentary}
      repair_speed:
        value: repair_speed_ms
        limits: [{max: 0.04}]
        source: {doc: ru-2002, clause: 8.4}
      start_acceleration:
        value: start_acceleration_ms2
        limits: [{max: 0.6}]
        source: {doc: ru-2002, clause: annex 1, standing: commentary}
      run_up_acceleration:
        value: run_up_acceleration_ms2
        limits: [{max: 0.75}]
        source: {doc: ru-2002, clause: annex 1, standing: commentary}
      step_gap:
        value: step_gap_mm
        limits:
          - {when: stage == 'installed', max: 6}
          - {when: stage == 'overhauled', max: 7}
          - {max: 10}
        source: {doc: ru-2002, clause: annex 2, standing: commentary}
      skirt_gap:
        value: skirt_gap_{side}_mm
        limits:
          - {when: stage == 'installed', max: 6}
          - {max: 10}
        source: {doc: ru-2002, clause: annex 2, standing: commentary}
      skirt_gap_sum:
        label: {en: Both skirt gaps together, ru: Сумма зазоров у фартуков, uk: Сума зазорів біля фартухів}
        value: skirt_gap_left_mm + skirt_gap_right_mm
        limits:
          - {when: stage == 'installed', max: 10}
          - {max: 16}
        source: {doc: ru-2002, clause: annex 2, standing: commentary}
      comb_gap:
        value: comb_gap_mm
        limits: [{min: 2, max: 8}]
        source: {doc: ru-2002, clause: annex 2, standing: commentary}
      handrail_gap:
        value: handrail_gap_mm
        limits: [{max: 5}]
        source: {doc: ru-2002, clause: annex 2, standing: commentary}
      handrail_curve_gap:
        value: handrail_curve_gap_mm
        limits: [{max: 7}]
        source: {doc: ru-2002, clause: annex 2, standing: commentary}
      handrail_entry_gap:
        value: handrail_entry_gap_mm
        limits: [{max: 5}]
        source: {doc: ru-2002, clause: annex 2, standing: commentary}
      earth_resistance:
        value: earth_resistance_ohm
        limits: [{max: 4}]
        source: {doc: ru-2002, clause: 8.2, standing: commentary}
    faults:
      interlock_handrail_break:
        label: {en: "Interlock failed: handrail break or over-stretch", ru: "Не сработала блокировка: обрыв или вытяжка поручня", uk: "Не спрацювало блокування: обрив або витягування поручня"}
        source: {doc: ru-2002, clause: 8.6}
      interlock_handrail_stop:
        label: {en: "Interlock failed: handrail stop", ru: "Не сработала блокировка: остановка поручня", uk: "Не спрацювало блокування: зупинка поручня"}
        source: {doc: ru-2002, clause: 8.6}
      interlock_carriage:
        label: {en: "Interlock failed: tension carriage, within 30 mm", ru: "Не сработала блокировка: натяжная каретка, в пределах 30 мм", uk: "Не спрацювало блокування: натяжна каретка, у межах 30 мм"}
        source: {doc: ru-2002, clause: 8.6}
      interlock_brake_nut:
        label: {en: "Interlock failed: emergency brake nut", ru: "Не сработала блокировка: гайка аварийного тормоза", uk: "Не спрацювало блокування: гайка аварійного гальма"}
        source: {doc: ru-2002, clause: 8.6}
      interlock_brake_applied:
        label: {en: "Interlock failed: brake applied", ru: "Не сработала блокировка: наложение тормоза", uk: "Не спрацювало блокування: накладання гальма"}
        source: {doc: ru-2002, clause: 8.6}
      interlock_landing:
        label: {en: "Interlock failed: landing plate", ru: "Не сработала блокировка: входная площадка", uk: "Не спрацювало блокування: вхідний майданчик"}
        source: {doc: ru-2002, clause: 8.6}
      interlock_step_level:
        label: {en: "Interlock failed: step level", ru: "Не сработала блокировка: положение ступени", uk: "Не спрацювало блокування: положення сходинки"}
        source: {doc: ru-2002, clause: 8.6}
    followed_by:
      escalator.inspector_permit:
        when: given(stage) and stage != 'in_service'
        source: {doc: ru-2002, clause: 8.21, standing: provisional} # which speaks only of overhaul

  escalator.servicing:
    label: {en: Routine maintenance, ru: Техническое обслуживание, uk: Технічне обслуговування}
    kinds: [escalator]
    book: escalators
    signers: [escalator_staff]
    faults_required: true
    faults: *running_faults
    readings:
      work:
        label: {en: Work done, ru: Выполненная работа, uk: Виконана робота}
        type: text
    followed_by:
      escalator.prestart: *check_again

  escalator.running_repair:
    label: {en: Running repair, ru: Текущий ремонт, uk: Поточний ремонт}
    kinds: [escalator]
    book: escalators
    signers: [worker, supervisor]
    faults_required: true
    faults: *running_faults
    readings:
      work:
        label: {en: Work done, ru: Выполненная работа, uk: Виконана робота}
        type: text
    followed_by:
      escalator.prestart: *check_again

  escalator.overhaul:
    label: {en: Escalator overhaul or reconstruction, ru: Капитальный ремонт или реконструкция эскалатора, uk: Капітальний ремонт або реконструкція ескалатора}
    kinds: [escalator]
    book: escalators
    signers: [worker, supervisor]
    blocks_until_signed: true
    restores: true
    readings:
      order:
        label: {en: Work order, ru: Наряд или указание, uk: Наряд або розпорядження}
        type: text
        required: true
    followed_by:
      escalator.acceptance: {source: &accepted {doc: ru-2002, clause: 8.21}}
      escalator.overhaul_examination: {after: escalator.acceptance, source: *accepted}
      escalator.inspector_permit: {after: escalator.overhaul_examination, source: *accepted}

  escalator.acceptance:
    label: {en: Acceptance after overhaul, ru: Приёмка после капитального ремонта, uk: Приймання після капітального ремонту}
    kinds: [escalator]
    book: escalators
    signers: [escalator_foreman, commission_chair]
    commission: true
    accepts: true
    act: {en: Act of acceptance after overhaul, ru: Акт приёмки эскалатора после капитального ремонта, uk: Акт приймання ескалатора після капітального ремонту}
    readings:
      passed:
        label: {en: "Run in, and accepted by the commission", ru: Обкатан и принят комиссией, uk: Обкатано та прийнято комісією}
        type: boolean
        required: true
      others:
        label: {en: Other members of the commission, ru: Другие члены комиссии, uk: Інші члени комісії}
        hint: {en: Name and body of each, ru: Фамилия и организация каждого, uk: Прізвище та організація кожного}
        type: text
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: *accepted

  escalator.overhaul_examination:
    label: {en: Examination by a licensed body, ru: Освидетельствование специализированной организацией, uk: Опосвідчення спеціалізованою організацією}
    kinds: [escalator]
    book: escalators
    includes: escalator.examination
    fixed: {stage: overhauled}
    signers: [worker, supervisor]
    act: {en: Escalator examination act, ru: Акт освидетельствования эскалатора, uk: Акт опосвідчення ескалатора}
    readings:
      outsider:
        label: {en: Expert’s name, ru: Фамилия эксперта, uk: Прізвище експерта}
        type: text
        required: true
      body:
        label: {en: Licensed body, ru: Специализированная организация, uk: Спеціалізована організація}
        type: text
        required: true
      document:
        label: {en: Number and date of its report, ru: Номер и дата заключения, uk: Номер і дата висновку}
        type: text
        required: true

  escalator.inspector_permit:
    label: {en: State inspector’s permit, ru: Разрешение государственного инспектора, uk: Дозвіл державного інспектора}
    kinds: [escalator]
    book: escalators
    signers: [worker, supervisor]
    accepts: true
    readings:
      outsider:
        label: {en: Inspector’s name, ru: Фамилия инспектора, uk: Прізвище інспектора}
        type: text
        required: true
      body:
        label: {en: Inspectorate, ru: Орган надзора, uk: Орган нагляду}
        type: text
        required: true
      document:
        label: {en: Number and date of the permit, ru: Номер и дата разрешения, uk: Номер і дата дозволу}
        type: text
        required: true
    followed_by:
      escalator.prestart: *check_again

periods:
  escalator_prestart:
    label: {en: Pre-start check, ru: Предпусковая проверка, uk: Передпускова перевірка}
    kinds: [escalator]
    procedures: [escalator.prestart]
    every: {operating_days: 1}
    blocks: true
    note: {en: "Also after a repair, maintenance or a sudden stop.", ru: "Также после ремонта, обслуживания и внезапной остановки.", uk: "Також після ремонту, обслуговування та раптової зупинки."}
    source: {doc: ru-2002, clause: 8.13}
  escalator_examination:
    label: {en: Escalator examination, ru: Освидетельствование эскалатора, uk: Опосвідчення ескалатора}
    kinds: [escalator]
    procedures: [escalator.examination, escalator.overhaul_examination]
    every: {months: 12}
    blocks: true
    source: {doc: ru-2002, clause: 8.3, standing: commentary}
  escalator_brake_test:
    label: {en: Escalator brake test, ru: Испытание тормозов эскалатора, uk: Випробування гальм ескалатора}
    kinds: [escalator]
    procedures: [escalator.brake_test]
    unrecorded: blocks
    source: {doc: ru-2002, clause: 8.5, standing: operator}
  escalator_servicing:
    label: {en: Routine maintenance, ru: Техническое обслуживание, uk: Технічне обслуговування}
    kinds: [escalator]
    procedures: [escalator.servicing, escalator.running_repair, escalator.overhaul]
    unrecorded: nothing
    source: {doc: ru-2002, clause: 8.12, standing: operator}
  escalator_running_repair:
    label: {en: Running repair, ru: Текущий ремонт, uk: Поточний ремонт}
    kinds: [escalator]
    procedures: [escalator.running_repair, escalator.overhaul]
    unrecorded: nothing
    source: {doc: ru-2002, clause: 8.12, standing: operator}
  escalator_overhaul:
    label: {en: Escalator overhaul, ru: Капитальный ремонт эскалатора, uk: Капітальний ремонт ескалатора}
    kinds: [escalator]
    procedures: [escalator.overhaul]
    unrecorded: nothing
    note: {en: By distance run., ru: По пробегу., uk: За пробігом.}
    source: {doc: ru-2002, clause: 8.19, standing: operator}
