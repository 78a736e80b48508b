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
  rail_type:
    label: {en: Type of rail, ru: Тип рельсов, uk: Тип рейок}
    type: choice
    choices: {r50: Р50, r65: Р65}
  main_line_stock:
    label: {en: Main-line railway stock runs here, ru: Обращается подвижной состав железных дорог, uk: Обертається рухомий склад залізниць}
    type: boolean
    default: false
    looser: lower
  benchmarks:
    label: {en: Benchmarks, ru: Реперы, uk: Репери}
    hint: {en: "Their names, with commas between. A levelling covers them all", ru: Названия через запятую. Нивелирование охватывает их все, uk: Назви через кому. Нівелювання охоплює їх усі}
    type: names
  # Only ever named as missing.
  track_design:
    label: {en: Design geometry at this point, ru: Проектная геометрия в этой точке, uk: Проєктна геометрія в цій точці}
    type: text

kinds:
  track:
    label: {en: Track, ru: Путь, uk: Колія}
    passport: [track_class, setting, location, rail_type]
  turnout:
    label: {en: Turnout, ru: Стрелочный перевод, uk: Стрілочний перевід}
    passport: [type, track_class, legacy, main_line_stock]
  tunnel:
    label: {en: Tunnel, ru: Тоннель, uk: Тунель}
    passport: [built_on, benchmarks]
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
    routine: true
    readings:
      gauge_mm:
        label: {en: Gauge, ru: Ширина колеи, uk: Ширина колії}
        unit: mm
        likely: [1450, 1600]
        required: true
      cant_mm:
        label: {en: Cant, ru: Возвышение, uk: Підвищення}
        hint: {en: "Positive when the left rail, facing rising chainage, is higher", ru: "Плюс, если выше левый рельс по ходу пикетажа", uk: "Плюс, якщо вища ліва рейка за ходом пікетажу"}
        unit: mm
        likely: [-200, 200]
        signed: true
        required: true
      twist_mm:
        label: {en: Twist, ru: Перекос, uk: Перекіс}
        hint: {en: Beyond the design’s ramp, ru: Сверх проектного отвода, uk: Понад проєктний відвід}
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
      # A backstop for gross faults, until the operator gives a table. Past the last band it is unfit.
      cross_level_speed:
        label: {en: Speed by cross-level, ru: Скорость по уровню, uk: Швидкість за рівнем}
        value: abs(cant_mm - passport.design_cant_mm)
        limits: &cross_level_speeds
          - max: 25
            bands: [{max: 30, speed_limit_kmh: 60}, {max: 35, speed_limit_kmh: 40}, {max: 50, speed_limit_kmh: 15}]
        source: &backstop {doc: main-line-speeds, standing: provisional}
      twist_speed:
        label: {en: Speed by twist, ru: Скорость по перекосу, uk: Швидкість за перекосом}
        value: abs(twist_mm)
        over_m: 10
        limits:
          - max: 20
            bands: [{max: 25, speed_limit_kmh: 60}, {max: 30, speed_limit_kmh: 40}, {max: 50, speed_limit_kmh: 15}]
        source: *backstop
      level_speed:
        label: {en: Speed by longitudinal level, ru: Скорость по просадке, uk: Швидкість за осіданням}
        value: abs(level_mm)
        limits:
          - max: 25
            bands: [{max: 30, speed_limit_kmh: 60}, {max: 35, speed_limit_kmh: 40}, {max: 45, speed_limit_kmh: 15}]
        source: *backstop
      alignment_speed:
        label: {en: Speed by alignment, ru: Скорость по отклонению в плане, uk: Швидкість за відхиленням у плані}
        value: abs(alignment_mm)
        limits:
          - max: 35
            bands: [{max: 40, speed_limit_kmh: 60}, {max: 50, speed_limit_kmh: 40}, {max: 65, speed_limit_kmh: 15}]
        source: *backstop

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
        likely: [1400, 1550]
        required: true
      wing_gauge_mm:
        label: {en: Check rail to wing rail, ru: От контррельса до усовика, uk: Від контррейки до вусовика}
        unit: mm
        likely: [1350, 1500]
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
        likely: [1450, 1600]
      gauge_blade_tip_mm:
        label: {en: Gauge at the blade tips, ru: Ширина колеи у острия остряков, uk: Ширина колії біля вістря гостряків}
        unit: mm
      gauge_heel_straight_mm:
        label: {en: "Gauge at the heel, straight road", ru: Ширина колеи в корне остряка по прямому пути, uk: Ширина колії у корені гостряка прямою колією}
        unit: mm
        likely: [1450, 1600]
      gauge_heel_diverging_mm:
        label: {en: "Gauge at the heel, diverging road", ru: Ширина колеи в корне остряка по боковому пути, uk: Ширина колії у корені гостряка бічною колією}
        unit: mm
      gauge_mid_curve_mm:
        label: {en: Gauge in the middle of the curve, ru: Ширина колеи в середине переводной кривой, uk: Ширина колії посередині перевідної кривої}
        unit: mm
        likely: [1450, 1600]
      gauge_frog_straight_mm:
        label: {en: "Gauge in the frog, straight road", ru: Ширина колеи в крестовине по прямому пути, uk: Ширина колії у хрестовині прямою колією}
        unit: mm
      gauge_frog_diverging_mm:
        label: {en: "Gauge in the frog, diverging road", ru: Ширина колеи в крестовине по боковому пути, uk: Ширина колії у хрестовині бічною колією}
        unit: mm
        likely: [1450, 1600]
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
      cross_level_speed:
        label: {en: Speed by cross-level, ru: Скорость по уровню, uk: Швидкість за рівнем}
        value: abs(cross_level_mm)
        limits: *cross_level_speeds
        source: *backstop
      open_blade:
        value: open_blade_mm
        outcome: defect
        limits: [{min: 125}]
        source: {doc: ru-2002, clause: 6.28}
      gauge_limit:
        label: {en: Safety limit of gauge, ru: Предельная ширина колеи, uk: Гранична ширина колії}
        value: "{each}"
        each: [gauge_stock_joint_mm, gauge_blade_tip_mm, gauge_heel_straight_mm, gauge_heel_diverging_mm,
          gauge_mid_curve_mm, gauge_frog_straight_mm, gauge_frog_diverging_mm]
        limits: [{min: 1512, max: 1548}]
        source: {doc: ua-2003, standing: provisional}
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

  turnout.quarterly_inspection:
    label: {en: Quarterly turnout inspection, ru: Квартальный осмотр стрелочного перевода, uk: Квартальний огляд стрілочного переводу}
    kinds: [turnout]
    book: inspection
    includes: turnout.inspection
    signers: [track_district_head, signalling_district_head, traffic_district_head, station_master]
    act: {en: Quarterly turnout inspection act, ru: Акт квартального осмотра стрелочного перевода, uk: Акт квартального огляду стрілочного переводу}
    instrument: track_gauge

  turnout.point_machine:
    label: {en: Point machine check, ru: Проверка стрелочного привода, uk: Перевірка стрілочного привода}
    kinds: [turnout]
    book: inspection
    signers: [worker]
    readings:
      throw_mm:
        label: {en: Throw of the drive, ru: Ход шибера, uk: Хід шибера}
        unit: mm
        likely: [100, 200]
        required: true
    checks:
      throw:
        value: throw_mm
        outcome: defect
        limits: [{min: 152, max: 156}]
        source: {doc: ru-2002, clause: 6.28, standing: commentary}

  turnout.fouling_mark:
    label: {en: Fouling mark check, ru: Проверка предельной рейки или столбика, uk: Перевірка граничної рейки або стовпчика}
    kinds: [turnout]
    book: inspection
    signers: [worker]
    readings:
      track_spacing_mm:
        label: {en: Distance between the tracks’ centres at the mark, ru: Расстояние между осями путей у знака, uk: Відстань між осями колій біля знака}
        unit: mm
        likely: [2000, 9000]
        required: true
    checks:
      track_spacing:
        value: track_spacing_mm
        outcome: defect
        limits:
          - {when: passport.main_line_stock, min: 4100}
          - {when: passport.legacy, min: 3300} # laid before 1963
          - {min: 3400}
        source: {doc: ru-2002, clause: 3.30}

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
    routine: true
    readings:
      height_mm:
        label: {en: Height over rail level, ru: Высота над уровнем головок рельсов, uk: Висота над рівнем головок рейок}
        unit: mm
        likely: [100, 250]
        required: true
      offset_mm:
        label: {en: Offset from the running rail, ru: Расстояние от ходового рельса, uk: Відстань від ходової рейки}
        hint: {en: From the nearer rail’s inner face, ru: От внутренней грани ближнего рельса, uk: Від внутрішньої грані ближчої рейки}
        unit: mm
        likely: [600, 800]
        required: true
    checks:
      height:
        value: height_mm
        outcome: defect
        limits: [{min: 154, max: 166}]
        source: &contact_rail {doc: ru-2002-unseen, clause: 3.26, standing: provisional}
      offset:
        value: offset_mm
        outcome: defect
        limits: [{min: 682, max: 698}]
        source: *contact_rail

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

  rail.wear:
    label: {en: Rail wear, ru: Промер износа рельсов, uk: Промір зносу рейок}
    kinds: [track]
    book: track
    signers: [worker]
    located: true
    point_by_point: true
    routine: true
    readings:
      side_wear_{side}_mm:
        label: {en: Side wear, ru: Боковой износ, uk: Бічний знос}
        hint: {en: 13 mm below the running surface, ru: На 13 мм ниже поверхности катания, uk: На 13 мм нижче поверхні кочення}
        unit: mm
        likely: [0, 40]
      vertical_wear_{side}_mm:
        label: {en: Vertical wear, ru: Вертикальный износ, uk: Вертикальний знос}
        unit: mm
        likely: [0, 30]
    checks:
      side_wear:
        value: side_wear_{side}_mm
        outcome: defect
        limits:
          - {when: passport.rail_type == 'r50', max: 12}
          - {max: 15}
        source: &wear {doc: rail-flaws, clause: "3.2, 7.1", standing: provisional}
      side_wear_speed:
        label: {en: Speed by side wear, ru: Скорость по боковому износу, uk: Швидкість за бічним зносом}
        value: side_wear_{side}_mm
        outcome: restricted
        limits:
          - when: passport.rail_type == 'r50'
            max: 15
            bands:
              - {when: &sharp given(passport.radius_m) and passport.radius_m <= 350, max: 17, speed_limit_kmh: 60}
              - {max: 17, speed_limit_kmh: 80}
            speed_limit_kmh: 50
          - max: 18
            bands:
              - {when: *sharp, max: 20, speed_limit_kmh: 60}
              - {max: 20, speed_limit_kmh: 80}
            speed_limit_kmh: 50
        source: *wear
      vertical_wear:
        value: vertical_wear_{side}_mm
        outcome: defect
        limits:
          - {when: passport.rail_type == 'r50', below: 10}
          - {max: 13}
        source: *wear

  rail.walk:
    label: {en: Walk to inspect the rails, ru: Обход с осмотром рельсов, uk: Обхід з оглядом рейок}
    kinds: [track]
    book: track
    signers: [worker]
    located: true
    walked: true
    readings: *result
    checks:
      passed:
        value: passed
        outcome: defect
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 3.11, standing: commentary}
    # The walker says how grave a fault is. No clause lists these, but for the rails.
    faults:
      rail_flaw:
        label: {en: Flawed rail, ru: Дефектный рельс, uk: Дефектна рейка}
        of: &rail {en: Rail, ru: Рельс, uk: Рейка}
        outcome: defect
        source: {doc: ru-2002, clause: 3.11}
      dangerous_rail_flaw:
        label: {en: Dangerously flawed rail, ru: Остродефектный рельс, uk: Гостродефектна рейка}
        of: *rail
        source: {doc: ru-2002, clause: 3.11}
      joint_fault:
        label: {en: Faulty joint, ru: Неисправность стыка, uk: Несправність стику}
        of: &joint_label {en: Joint, ru: Стык, uk: Стик}
        outcome: defect
        source: &seen {doc: local, standing: operator}
      dangerous_joint_fault:
        label: {en: Dangerous fault of a joint, ru: Опасная неисправность стыка, uk: Небезпечна несправність стику}
        of: *joint_label
        source: *seen
      fastening_fault:
        label: {en: Faulty fastening, ru: Неисправность скрепления, uk: Несправність скріплення}
        of: &fastening_label {en: Fastening, ru: Скрепление, uk: Скріплення}
        outcome: defect
        source: *seen
      dangerous_fastening_fault:
        label: {en: Dangerous fault of fastenings, ru: Опасная неисправность скреплений, uk: Небезпечна несправність скріплень}
        of: *fastening_label
        source: *seen
      sleeper_fault:
        label: {en: Faulty sleeper, ru: Негодная шпала, uk: Непридатна шпала}
        of: &sleeper_label {en: Sleeper, ru: Шпала, uk: Шпала}
        outcome: defect
        source: *seen
      dangerous_sleeper_fault:
        label: {en: Dangerous fault of sleepers, ru: Опасная неисправность шпал, uk: Небезпечна несправність шпал}
        of: *sleeper_label
        source: *seen
      contact_rail_fault:
        label: {en: Fault of the contact rail, ru: Неисправность контактного рельса, uk: Несправність контактної рейки}
        of: &contact_rail_label {en: Contact rail, ru: Контактный рельс, uk: Контактна рейка}
        outcome: defect
        source: *seen
      dangerous_contact_rail_fault:
        label: {en: Dangerous fault of the contact rail, ru: Опасная неисправность контактного рельса, uk: Небезпечна несправність контактної рейки}
        of: *contact_rail_label
        source: *seen
      drainage_fault:
        label: {en: Blocked or damaged drainage, ru: Засор или повреждение водоотвода, uk: Засмічення або пошкодження водовідведення}
        of: &drainage_label {en: Drainage, ru: Водоотвод, uk: Водовідведення}
        outcome: defect
        source: *seen
      dangerous_drainage_fault:
        label: {en: Drainage endangers the track, ru: Водоотвод угрожает пути, uk: Водовідведення загрожує колії}
        of: *drainage_label
        source: *seen

  rail.temporary_bond:
    label: {en: Temporary rail bond, ru: Временный электросоединитель, uk: Тимчасовий електроз’єднувач}
    kinds: [track]
    book: track
    located: true
    faults_required: true
    faults:
      temporary_bond:
        label: {en: A temporary bond stands in for the permanent one, ru: Вместо постоянного электросоединителя стоит временный, uk: Замість постійного електроз’єднувача стоїть тимчасовий}
        outcome: defect
        repair_days: 10
        source: {doc: ru-2002, clause: 3.14, standing: commentary}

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
    places_cover: benchmarks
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
    signers: [track_district_head, tunnel_district_head]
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
  rail_walk:
    label: {en: Walk to inspect the rails, ru: Обход с осмотром рельсов, uk: Обхід з оглядом рейок}
    kinds: [track]
    procedures: [rail.walk]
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
    procedures: [turnout.inspection, turnout.quarterly_inspection]
    every: {months: 1}
    note: {en: The list of signers is provisional., ru: Состав комиссии принят предварительно., uk: Склад комісії прийнято попередньо.}
    source: {doc: ru-2002, clause: 17.11, standing: commentary}
  turnout_inspection_quarterly:
    label: {en: Quarterly turnout inspection, ru: Квартальный осмотр стрелочного перевода, uk: Квартальний огляд стрілочного переводу}
    kinds: [turnout]
    procedures: [turnout.quarterly_inspection]
    every: {months: 3}
    source: {doc: ru-2002-unseen, clause: 10.2, standing: provisional}
  point_machine_check:
    label: {en: Point machine check, ru: Проверка стрелочного привода, uk: Перевірка стрілочного привода}
    kinds: [turnout]
    procedures: [turnout.point_machine]
    source: {doc: ru-2002, clause: 6.28, standing: operator}
  fouling_mark_check:
    label: {en: Fouling mark check, ru: Проверка предельной рейки или столбика, uk: Перевірка граничної рейки або стовпчика}
    kinds: [turnout]
    procedures: [turnout.fouling_mark]
    source: {doc: ru-2002, clause: 3.30, standing: operator}
