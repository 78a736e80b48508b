facts:
  track_class:
    label: {en: Class of track, ru: Категория пути, uk: Категорія колії}
    type: choice
    choices:
      main: {en: main, ru: главный, uk: головна}
      connecting: {en: connecting, ru: соединительный, uk: з’єднувальна}
      turnback: {en: turnback or stabling, ru: оборотный или отстойный, uk: оборотна або відстійна}
      yard: {en: yard, ru: парковый, uk: паркова}
      depot: {en: depot, ru: деповской, uk: деповська}
  setting:
    label: {en: Setting, ru: Участок, uk: Ділянка}
    type: choice
    choices:
      tunnel: {en: tunnel, ru: тоннель, uk: тунель}
      surface: {en: surface, ru: наземный участок, uk: наземна ділянка}
  radius_m:
    label: {en: Curve radius, ru: Радиус кривой, uk: Радіус кривої}
    hint: {en: Empty on straight track, ru: На прямой не заполняется, uk: На прямій не заповнюється}
    unit: m
    positive: true
  design_cant_mm:
    label: {en: Design cant, ru: Проектное возвышение, uk: Проєктне підвищення}
    unit: mm
    signed: true
    default: 0
  cant_permit:
    label: {en: Permit for greater cant, ru: Разрешение на большее возвышение, uk: Дозвіл на більше підвищення}
    type: boolean
    default: false
    looser: higher
  nominal_gauge_mm:
    label: {en: Nominal gauge of an older standard, ru: Номинальная ширина колеи по прежней норме, uk: Номінальна ширина колії за попередньою нормою}
    unit: mm
    positive: true
  # Only ever named as missing.
  track_design:
    label: {en: Design geometry at this point, ru: Проектная геометрия в этой точке, uk: Проєктна геометрія в цій точці}
    type: text

kinds:
  track:
    label: {en: Track, ru: Путь, uk: Колія}
    passport: [track_class, setting, location]
  turnout:
    label: {en: Turnout, ru: Стрелочный перевод, uk: Стрілочний перевід}
    passport: [type, track_class]
  tunnel:
    label: {en: Tunnel, ru: Тоннель, uk: Тунель}
    passport: [built_on]
  surface_structure:
    label: {en: Surface structure or drain, ru: Наземное сооружение или водоотвод, uk: Наземна споруда або водовідвід}
    passport: [type, built_on]

procedures:
  track.geometry:
    label: {en: Track geometry, ru: Промер пути, uk: Промір колії}
    kinds: [track]
    book: track
    signers: [worker]
    instrument: track_gauge
    located: true
    point_by_point: true
    readings:
      gauge_mm:
        label: {en: Gauge, ru: Ширина колеи, uk: Ширина колії}
        unit: mm
        required: true
      cant_mm:
        label: {en: Cant, ru: Возвышение, uk: Підвищення}
        hint: {en: "Positive when the left rail, facing rising chainage, is higher", ru: "Плюс, если выше левый рельс по ходу пикетажа", uk: "Плюс, якщо вища ліва рейка за ходом пікетажу"}
        unit: mm
        signed: true
        required: true
      twist_mm:
        label: {en: Twist, ru: Перекос, uk: Перекіс}
        unit: mm
        signed: true
      gauge_run_off_permille:
        label: {en: Gauge run-off, ru: Отвод ширины колеи, uk: Відвід ширини колії}
        unit: permille
        signed: true
      level_mm:
        label: {en: Longitudinal level, ru: Просадка, uk: Осідання}
        unit: mm
        signed: true
      alignment_mm:
        label: {en: Alignment, ru: Отклонение в плане, uk: Відхилення в плані}
        unit: mm
        signed: true
    checks:
      cross_level:
        label: {en: Cross-level, ru: Уровень, uk: Рівень}
        value: cant_mm
        outcome: defect
        limits: [{min: passport.design_cant_mm - 4, max: passport.design_cant_mm + 4}]
        source: {doc: ru-2002, clause: 3.8}
      max_cant:
        label: {en: Greatest cant, ru: Наибольшее возвышение, uk: Найбільше підвищення}
        value: cant_mm
        when: not (passport.cant_permit and passport.track_class == 'main' and given(passport.radius_m))
        outcome: defect
        limits: [{min: -120, max: 120}]
        source: {doc: ru-2002, clause: 3.8}
      gauge:
        value: gauge_mm
        outcome: defect
        # The nominal of the first rows is inferred from the 1520 mm system gauge.
        limits:
          - when: (not given(passport.radius_m) or passport.radius_m >= 600) and passport.track_class in ['yard', 'depot']
            min: first(passport.nominal_gauge_mm, 1520) - 4
            max: first(passport.nominal_gauge_mm, 1520) + 10
          - when: not given(passport.radius_m) or passport.radius_m >= 600
            min: first(passport.nominal_gauge_mm, 1520) - 4
            max: first(passport.nominal_gauge_mm, 1520) + 8
          - when: passport.radius_m >= 400 and passport.track_class in ['yard', 'depot']
            min: first(passport.nominal_gauge_mm, 1530) - 4
            max: first(passport.nominal_gauge_mm, 1530) + 10
          - when: passport.radius_m >= 400
            min: first(passport.nominal_gauge_mm, 1530) - 4
            max: first(passport.nominal_gauge_mm, 1530) + 8
          - when: passport.radius_m >= 125 and passport.track_class in ['yard', 'depot']
            min: first(passport.nominal_gauge_mm, 1535) - 4
            max: first(passport.nominal_gauge_mm, 1535) + 10
          - when: passport.radius_m >= 125
            min: first(passport.nominal_gauge_mm, 1535) - 4
            max: first(passport.nominal_gauge_mm, 1535) + 8
          - when: passport.radius_m >= 100
            min: first(passport.nominal_gauge_mm, 1540) - 4
            max: first(passport.nominal_gauge_mm, 1540) + 6
          - min: first(passport.nominal_gauge_mm, 1544) - 4
            max: first(passport.nominal_gauge_mm, 1544) + 2
        source: {doc: ua-2003, standing: provisional}
      gauge_limit:
        label: {en: Safety limit of gauge, ru: Предельная ширина колеи, uk: Гранична ширина колії}
        value: gauge_mm
        limits: [{min: 1512, max: 1548}]
        source: {doc: ua-2003, standing: provisional}
      twist:
        value: abs(twist_mm)
        outcome: defect
        source: {doc: local, standing: operator}
      gauge_run_off:
        value: abs(gauge_run_off_permille)
        outcome: defect
        source: {doc: local, standing: operator}
      level:
        value: abs(level_mm)
        outcome: defect
        source: {doc: local, standing: operator}
      alignment:
        value: abs(alignment_mm)
        outcome: defect
        source: {doc: local, standing: operator}

  track.recording:
    label: {en: Track recording without a file, ru: Проверка путеизмерителем без файла, uk: Перевірка колієвимірювачем без файлу}
    kinds: [track]
    book: track
    signers: [worker, supervisor]
    located: true
    # Optional, since each fault found is an entry of its own, at its own place.
    readings: &result
      passed:
        label: {en: The result is satisfactory, ru: Результат удовлетворительный, uk: Результат задовільний}
        hint: {en: Apart from the faults entered at their own places, ru: "Не считая неисправностей, записанных по своим местам", uk: "Без урахування несправностей, записаних за своїми місцями"}
        type: boolean
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 3.4}
    faults:
      geometry_out_of_tolerance:
        label: {en: Geometry is out of tolerance, ru: Отступление от норм содержания, uk: Відступ від норм утримання}
        outcome: defect
        source: {doc: ru-2002, clause: 3.4}

  turnout.inspection:
    label: {en: Turnout inspection, ru: Осмотр стрелочного перевода, uk: Огляд стрілочного переводу}
    kinds: [turnout]
    book: inspection
    signers: [track_foreman, senior_electromechanic, station_master]
    act: {en: Turnout inspection act, ru: Акт осмотра стрелочного перевода, uk: Акт огляду стрілочного переводу}
    instrument: track_gauge
    readings:
      blade_gap_mm:
        label: {en: Gap between blade and stock rail, ru: Отставание остряка от рамного рельса, uk: Відставання гостряка від рамної рейки}
        hint: {en: At the drive rod, ru: Против рабочей тяги, uk: Проти робочої тяги}
        unit: mm
        required: true
      blade_drop_mm:
        label: {en: Blade below the stock rail, ru: Понижение остряка, uk: Пониження гостряка}
        hint: {en: Where its head is 50 mm wide or more, ru: Где головка шириной 50 мм и более, uk: Де головка завширшки 50 мм і більше}
        unit: mm
        required: true
      check_gauge_mm:
        label: {en: Frog nose to check rail, ru: От сердечника крестовины до контррельса, uk: Від осердя хрестовини до контррейки}
        unit: mm
        required: true
      wing_gauge_mm:
        label: {en: Check rail to wing rail, ru: От контррельса до усовика, uk: Від контррейки до вусовика}
        unit: mm
        required: true
      blade_chipping_mm:
        label: {en: Length of blade chipping, ru: Длина выкрашивания остряка, uk: Довжина викришування гостряка}
        unit: mm
      cross_level_mm:
        label: {en: Cross-level, ru: Уровень, uk: Рівень}
        unit: mm
        signed: true
      open_blade_mm:
        label: {en: Opening of the free blade, ru: Отвод неприжатого остряка, uk: Відведення непритиснутого гостряка}
        hint: {en: On a power-worked turnout, ru: На централизованной стрелке, uk: На централізованій стрілці}
        unit: mm
      gauge_stock_joint_mm:
        label: {en: Gauge at the stock rail joint, ru: Ширина колеи в стыке рамных рельсов, uk: Ширина колії у стику рамних рейок}
        unit: mm
      gauge_blade_tip_mm:
        label: {en: Gauge at the blade tips, ru: Ширина колеи у острия остряков, uk: Ширина колії біля вістря гостряків}
        unit: mm
      gauge_heel_straight_mm:
        label: {en: "Gauge at the heel, straight road", ru: Ширина колеи в корне остряка по прямому пути, uk: Ширина колії у корені гостряка прямою колією}
        unit: mm
      gauge_heel_diverging_mm:
        label: {en: "Gauge at the heel, diverging road", ru: Ширина колеи в корне остряка по боковому пути, uk: Ширина колії у корені гостряка бічною колією}
        unit: mm
      gauge_mid_curve_mm:
        label: {en: Gauge in the middle of the curve, ru: Ширина колеи в середине переводной кривой, uk: Ширина колії посередині перевідної кривої}
        unit: mm
      gauge_frog_straight_mm:
        label: {en: "Gauge in the frog, straight road", ru: Ширина колеи в крестовине по прямому пути, uk: Ширина колії у хрестовині прямою колією}
        unit: mm
      gauge_frog_diverging_mm:
        label: {en: "Gauge in the frog, diverging road", ru: Ширина колеи в крестовине по боковому пути, uk: Ширина колії у хрестовині бічною колією}
        unit: mm
      vertical_wear_mm:
        label: {en: Vertical wear, ru: Вертикальный износ, uk: Вертикальний знос}
        unit: mm
    checks:
      blade_gap:
        value: blade_gap_mm
        limits: [{below: 4}]
        source: {doc: ru-2002, clause: 3.16}
      blade_drop:
        value: blade_drop_mm
        limits: [{below: 2}]
        source: {doc: ru-2002, clause: 3.16}
      check_gauge:
        value: check_gauge_mm
        limits: [{min: 1474}]
        source: {doc: ru-2002, clause: 3.16}
      wing_gauge:
        value: wing_gauge_mm
        limits: [{max: 1435}]
        source: {doc: ru-2002, clause: 3.16}
      # The rule does not name connecting tracks, so they get the strictest figure.
      blade_chipping:
        value: blade_chipping_mm
        limits:
          - {when: "passport.track_class in ['yard', 'depot']", below: 400}
          - {when: passport.track_class == 'turnback', below: 300}
          - {below: 200}
        source: {doc: ru-2002, clause: 3.16}
      cross_level:
        value: cross_level_mm
        outcome: defect
        limits: [{min: -4, max: 4}]
        source: {doc: ru-2002, clause: 3.15, standing: commentary}
      open_blade:
        value: open_blade_mm
        outcome: defect
        limits: [{min: 125}]
        source: {doc: ru-2002, clause: 6.28}
      gauge_stock_joint:
        value: gauge_stock_joint_mm
        outcome: defect
        source: {doc: ru-2002, clause: 3.15, standing: operator}
      gauge_blade_tip:
        value: gauge_blade_tip_mm
        outcome: defect
        source: {doc: ru-2002, clause: 3.15, standing: operator}
      gauge_heel_straight:
        value: gauge_heel_straight_mm
        outcome: defect
        source: {doc: ru-2002, clause: 3.15, standing: operator}
      gauge_heel_diverging:
        value: gauge_heel_diverging_mm
        outcome: defect
        source: {doc: ru-2002, clause: 3.15, standing: operator}
      gauge_mid_curve:
        value: gauge_mid_curve_mm
        outcome: defect
        source: {doc: ru-2002, clause: 3.15, standing: operator}
      gauge_frog_straight:
        value: gauge_frog_straight_mm
        outcome: defect
        source: {doc: ru-2002, clause: 3.15, standing: operator}
      gauge_frog_diverging:
        value: gauge_frog_diverging_mm
        outcome: defect
        source: {doc: ru-2002, clause: 3.15, standing: operator}
      vertical_wear:
        value: vertical_wear_mm
        outcome: defect
        source: {doc: local, standing: operator}
    faults:
      blades_disconnected:
        label: {en: Blades are disconnected, ru: Разъединение остряков, uk: Роз’єднання гостряків}
        source: {doc: ru-2002, clause: 3.16}
      chipping_risks_climb:
        label: {en: Chipping that a flange could climb, ru: Выкрашивание с риском набегания гребня, uk: Викришування з ризиком набігання гребеня}
        source: {doc: ru-2002, clause: 3.16}
      broken_blade:
        label: {en: Broken blade, ru: Излом остряка, uk: Злам гостряка}
        source: {doc: ru-2002, clause: 3.16}
      broken_stock_rail:
        label: {en: Broken stock rail, ru: Излом рамного рельса, uk: Злам рамної рейки}
        source: {doc: ru-2002, clause: 3.16}
      broken_frog:
        label: {en: "Broken frog nose, wing or check rail", ru: "Излом сердечника, усовика или контррельса", uk: "Злам осердя, вусовика або контррейки"}
        source: {doc: ru-2002, clause: 3.16}
      broken_check_bolts:
        label: {en: Broken check rail bolts, ru: Разрыв контррельсовых болтов, uk: Розрив контррейкових болтів}
        source: {doc: ru-2002, clause: 3.16}
      locks_on_gap:
        label: {en: The drive locks on a 4 mm feeler, ru: Привод замыкается при щупе 4 мм, uk: Привод замикається зі щупом 4 мм}
        source: {doc: ru-2002, clause: 6.28}

  turnout.trailing:
    label: {en: Trailed switch, ru: Взрез стрелки, uk: Розріз стрілки}
    kinds: [turnout]
    book: inspection
    faults_required: true
    faults:
      trailed:
        label: {en: The switch was trailed, ru: Стрелка взрезана, uk: Стрілку розрізано}
        source: &trailing {doc: ru-model, clause: 47, standing: provisional}
    followed_by:
      turnout.after_trailing: {source: *trailing}

  turnout.after_trailing:
    label: {en: Inspection after trailing, ru: Осмотр после взреза, uk: Огляд після розрізу}
    kinds: [turnout]
    book: inspection
    includes: turnout.inspection
    signers: [track_foreman, senior_electromechanic]
    act: {en: Act of inspection after trailing, ru: Акт осмотра стрелки после взреза, uk: Акт огляду стрілки після розрізу}
    instrument: track_gauge

  track.flooding:
    label: {en: Flooded track, ru: Затопление пути, uk: Затоплення колії}
    kinds: [track]
    book: track
    located: true
    readings:
      water_level:
        label: {en: Water level, ru: Уровень воды, uk: Рівень води}
        type: choice
        required: true
        choices:
          foot: {en: at the rail’s foot, ru: до подошвы рельса, uk: до підошви рейки}
          web: {en: at the rail’s web, ru: до шейки рельса, uk: до шийки рейки}
          head: {en: at the rail’s head, ru: до головки рельса, uk: до головки рейки}
          above_head: {en: above the rail’s head, ru: выше головки рельса, uk: вище головки рейки}
    checks:
      # The text is silent on water exactly at the head; this is the safer reading.
      flooding:
        value: water_level
        outcome: restricted
        limits:
          - {when: "water_level in ['head', 'above_head']", forbidden: true, outcome: unfit, speed_limit_kmh: 10}
          - {when: water_level == 'web' and passport.setting == 'tunnel', forbidden: true, speed_limit_kmh: 35, source: {doc: ru-2002, clause: 18.35, standing: commentary}}
          - {when: water_level == 'web', forbidden: true, speed_limit_kmh: 20, source: {doc: ru-2002, clause: 18.35, standing: commentary}}
          - {when: passport.setting == 'tunnel', forbidden: true, speed_limit_kmh: 35}
          - {forbidden: true, speed_limit_kmh: 20}
        source: {doc: ru-2002, clause: 18.35}

  track.visibility:
    label: {en: Reduced visibility, ru: Ограниченная видимость, uk: Обмежена видимість}
    kinds: [track]
    book: track
    located: true
    readings:
      visibility_m:
        label: {en: Visibility, ru: Видимость, uk: Видимість}
        unit: m
        required: true
    checks:
      visibility:
        value: visibility_m
        outcome: restricted
        limits:
          - {when: visibility_m <= 10, forbidden: true, outcome: unfit, speed_limit_kmh: 5}
          - {forbidden: true}
        source: {doc: ru-2002, clause: 18.34}

  contact_rail.geometry:
    label: {en: Contact rail geometry, ru: Промер контактного рельса, uk: Промір контактної рейки}
    kinds: [track]
    book: track
    signers: [worker]
    located: true
    point_by_point: true
    readings:
      height_mm:
        label: {en: Height over rail level, ru: Высота над уровнем головок рельсов, uk: Висота над рівнем головок рейок}
        hint: {en: Nominal 160 mm (provisional), ru: Номинал 160 мм (предварительно), uk: Номінал 160 мм (попередньо)}
        unit: mm
        required: true
      offset_mm:
        label: {en: Offset from the running rail, ru: Расстояние от ходового рельса, uk: Відстань від ходової рейки}
        unit: mm
        required: true
    checks:
      height:
        value: height_mm
        outcome: defect
        source: {doc: local, standing: operator}
      offset:
        value: offset_mm
        outcome: defect
        source: {doc: local, standing: operator}

  track.clearance:
    label: {en: Clearance gauge run, ru: Проверка габарита, uk: Перевірка габариту}
    kinds: [track]
    book: track
    signers: [worker, supervisor]
    located: true
    readings: *result
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 3.4}
    faults:
      clearance_infringed:
        label: {en: The clearance is infringed, ru: Нарушение габарита, uk: Порушення габариту}
        outcome: unfit
        source: {doc: ru-2002, clause: 3.4}

  rail.flaw_detection:
    label: {en: Rail flaw detection, ru: Дефектоскопия рельсов, uk: Дефектоскопія рейок}
    kinds: [track]
    book: track
    signers: [worker, supervisor]
    located: true
    readings: *result
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 3.11}
    faults:
      rail_flaw:
        label: {en: Flawed rail, ru: Дефектный рельс, uk: Дефектна рейка}
        outcome: defect
        source: {doc: ru-2002, clause: 3.11}
      dangerous_rail_flaw:
        label: {en: Dangerously flawed rail, ru: Остродефектный рельс, uk: Гостродефектна рейка}
        outcome: unfit
        source: {doc: ru-2002, clause: 3.11}

  tunnel.walk:
    label: {en: Tunnel walk, ru: Обход тоннеля, uk: Обхід тунелю}
    kinds: [tunnel]
    book: track
    signers: [worker]
    located: true
    readings: *result
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 10.1, standing: commentary}
    faults:
      lining_damaged:
        label: {en: Damaged lining, ru: Повреждение обделки, uk: Пошкодження оправи}
        outcome: defect
        source: {doc: ru-2002, clause: 10.1, standing: commentary}
      leak:
        label: {en: Leak, ru: Течь, uk: Теча}
        outcome: defect
        source: {doc: ru-2002, clause: 10.1, standing: commentary}

  tunnel.levelling:
    label: {en: Tunnel levelling, ru: Нивелирование тоннеля, uk: Нівелювання тунелю}
    kinds: [tunnel]
    book: track
    signers: [worker, supervisor]
    located: true
    readings:
      settlement_mm:
        label: {en: Settlement of the benchmark, ru: Осадка репера, uk: Осідання репера}
        unit: mm
        signed: true
        required: true
    checks:
      settlement:
        value: abs(settlement_mm)
        outcome: defect
        source: {doc: local, standing: operator}
    faults:
      lining_damaged:
        label: {en: Damaged lining, ru: Повреждение обделки, uk: Пошкодження оправи}
        outcome: defect
        source: {doc: ru-2002, clause: 3.4}

  structure.passport_check:
    label: {en: Check of a structure’s passport, ru: Выверка паспорта сооружения, uk: Звірка паспорта споруди}
    kinds: [tunnel, surface_structure]
    book: track
    signers: [worker]
    readings:
      passed:
        label: {en: The passport matches the structure, ru: Паспорт соответствует сооружению, uk: Паспорт відповідає споруді}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 2.3, standing: commentary}

  structure.seasonal_inspection:
    label: {en: Flood-season inspection, ru: Осмотр до и после паводка, uk: Огляд до та після паводка}
    kinds: [surface_structure]
    book: track
    signers: [worker, supervisor]
    readings:
      passed:
        label: {en: The structure and its drains are sound, ru: Сооружение и водоотводы исправны, uk: Споруда та водовідводи справні}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 10.1, standing: commentary}

periods:
  track_recording:
    label: {en: Track recording, ru: Проверка путеизмерителем, uk: Перевірка колієвимірювачем}
    kinds: [track]
    procedures: [track.recording]
    every: {months: 1}
    source: {doc: ru-2002, clause: 3.4}
  clearance_run:
    label: {en: Clearance gauge run, ru: Проверка габарита, uk: Перевірка габариту}
    kinds: [track]
    procedures: [track.clearance]
    every: {months: 12}
    source: {doc: ru-2002, clause: 3.4}
  rail_flaw_detection:
    label: {en: Rail flaw detection, ru: Дефектоскопия рельсов, uk: Дефектоскопія рейок}
    kinds: [track]
    procedures: [rail.flaw_detection]
    source: {doc: ru-2002, clause: 3.11, standing: operator}
  tunnel_levelling:
    label: {en: Tunnel levelling, ru: Нивелирование тоннеля, uk: Нівелювання тунелю}
    kinds: [tunnel]
    procedures: [tunnel.levelling]
    # The text leaves ages 10 to 12 open; they keep the shorter period.
    by_age:
      - {under_years: 5, every: {months: 12}}
      - {up_to_years: 12, every: {months: 36}}
      - {every: {months: 60}}
    source: {doc: ru-2002, clause: 3.4}
  tunnel_walk:
    label: {en: Tunnel walk, ru: Обход тоннеля, uk: Обхід тунелю}
    kinds: [tunnel]
    procedures: [tunnel.walk]
    every: {days: 1}
    source: {doc: ru-2002, clause: 10.1, standing: commentary}
  structure_passport_check:
    label: {en: Check of a structure’s passport, ru: Выверка паспорта сооружения, uk: Звірка паспорта споруди}
    kinds: [tunnel, surface_structure]
    procedures: [structure.passport_check]
    every: {months: 12}
    source: {doc: ru-2002, clause: 2.3, standing: commentary}
  flood_season_inspection:
    label: {en: Flood-season inspection, ru: Осмотр до и после паводка, uk: Огляд до та після паводка}
    kinds: [surface_structure]
    procedures: [structure.seasonal_inspection]
    note: {en: "On set dates, before and after the flood season.", ru: "В заданные даты, до и после паводка.", uk: "У задані дати, до та після паводка."}
    source: {doc: ru-2002, clause: 10.1, standing: operator}
  turnout_inspection:
    label: {en: Turnout inspection, ru: Осмотр стрелочного перевода, uk: Огляд стрілочного переводу}
    kinds: [turnout]
    procedures: [turnout.inspection]
    every: {months: 1}
    note: {en: The list of signers is provisional., ru: Состав комиссии принят предварительно., uk: Склад комісії прийнято попередньо.}
    source: {doc: ru-2002, clause: 17.11, standing: commentary}
