actions:
  layout:
    label: {en: Layout and design geometry, ru: Схема и проектная геометрия пути, uk: Схема та проєктна геометрія колії}
    book: register
    signers: [supervisor]
  recording:
    label: {en: Track recording, ru: Проверка путеизмерителем, uk: Перевірка колієвимірювачем}
    book: track
    signers: [worker, supervisor]
    act: {en: Track recording act, ru: Акт проверки пути путеизмерителем, uk: Акт перевірки колії колієвимірювачем}
  event:
    label: {en: Work or incident on the track, ru: Работа или происшествие на пути, uk: Робота або подія на колії}
    book: track
  warning:
    label: {en: Request for a warning, ru: Заявка на предупреждение, uk: Заявка на попередження}
    book: warnings
    signers: [requester, dispatcher]
  cancellation:
    label: {en: Cancellation of a warning, ru: Отмена предупреждения, uk: Скасування попередження}
    book: warnings
    signers: [requester, dispatcher]
  trains_passed:
    label: {en: The warned trains have passed, ru: Предупреждённые поезда проследовали, uk: Попереджені поїзди прослідували}
    book: warnings
    signers: [dispatcher]
  closing:
    label: {en: Closing of a track, ru: Закрытие пути, uk: Закриття колії}
    book: inspection
    signers: [work_leader, dispatcher]
  opening:
    label: {en: Opening of a track, ru: Открытие пути, uk: Відкриття колії}
    book: inspection
    signers: [work_leader, track_service, dispatcher]
  track_report:
    label: {en: Morning report of readiness, ru: Утренний доклад о готовности, uk: Ранкова доповідь про готовність}
    book: track
    signers: [section_foreman]
    routine: true

warnings:
  # Lowest first.
  ranks:
    foreman:
      label: {en: Assistant foreman or electromechanic, ru: Помощник мастера или электромеханик, uk: Помічник майстра або електромеханік}
      posts: [assistant_track_foreman, track_foreman, assistant_tunnel_foreman, tunnel_foreman, electromechanic, senior_electromechanic]
      hours: 24
      source: &terms {doc: ru-2002, clause: 18.33, standing: commentary}
    district:
      label: {en: Head of a district, ru: Начальник дистанции, uk: Начальник дистанції}
      posts: [district_head]
      hours: 72
      source: *terms
    service:
      label: {en: Head of a service, ru: Начальник службы, uk: Начальник служби}
      posts: [service_head]
      hours: 120
      source: *terms
    metro:
      label: {en: Head of the metro, ru: Начальник метрополитена, uk: Начальник метрополітену}
      posts: [metro_head]
      source: *terms
  cancelled_by: superior
  numbered: throughout
  first_trains:
    trains: 5
    source: &listed {doc: ru-model, clause: 18, standing: provisional}
  after_trailing:
    trains: 1
    speed_limit_kmh: 10
    source: {doc: ru-model, clause: 47, standing: provisional}

events:
  line_or_level:
    label: {en: Work that changed line or level, ru: "Работы, изменившие план или профиль", uk: "Роботи, що змінили план або профіль"}
    calls_for: [track_recording]
    source: {doc: ru-2002, clause: 3.4}
  lining:
    label: {en: Lining by up to 60 mm, ru: Рихтовка до 60 мм, uk: Рихтування до 60 мм}
    calls_for: [track_recording, train_stop_arm]
    source: {doc: ru-2002, clause: 6.24, standing: commentary}
  heavy_lining:
    label: {en: Lining by more than 60 mm, ru: Рихтовка более 60 мм, uk: Рихтування понад 60 мм}
    calls_for: [track_recording, train_stop_arm]
    warns_first_trains: true
    source: *listed
  lift:
    label: {en: Lift of more than 20 mm, ru: Подъёмка более 20 мм, uk: Піднімання понад 20 мм}
    calls_for: [track_recording, clearance_run]
    warns_first_trains: true
    source: *listed
  lift_or_lowering:
    label: {en: "Track lowered, or lifted by up to 20 mm", ru: Опускание пути или подъёмка до 20 мм, uk: Опускання колії або піднімання до 20 мм}
    calls_for: [track_recording, clearance_run]
    source: &clearance {doc: ru-2002, clause: 2.5, standing: commentary}
  lining_deformed:
    label: {en: The tunnel’s lining is deformed, ru: Деформация обделки тоннеля, uk: Деформація оправи тунелю}
    calls_for: [clearance_run]
    source: *clearance
  rail_change:
    label: {en: Rail changed, ru: Смена рельса, uk: Заміна рейки}
    calls_for: [train_stop_arm]
    warns_first_trains: true
    source: *listed
  switch_change:
    label: {en: Turnout or a part of it changed, ru: Смена стрелочного перевода или его части, uk: Заміна стрілочного переводу або його частини}
    warns_first_trains: true
    source: *listed
  listed_work:
    label: {en: Other night work after which trains are warned, ru: "Другие ночные работы, после которых выдают предупреждение", uk: "Інші нічні роботи, після яких видають попередження"}
    warns_first_trains: true
    source: *listed
  emergency_braking:
    label: {en: Emergency braking, ru: Экстренное торможение, uk: Екстрене гальмування}
    calls_for: [rail_flaw_detection]
    source: &flaws {doc: ru-2002, clause: 3.11, standing: commentary}
  faulty_wheelset:
    label: {en: Passage of a faulty wheelset, ru: Проход неисправной колёсной пары, uk: Прохід несправної колісної пари}
    calls_for: [rail_flaw_detection]
    source: *flaws
  rail_harming_work:
    label: {en: Work that may have harmed the rails, ru: "Работы, при которых могли быть повреждены рельсы", uk: "Роботи, під час яких могли бути пошкоджені рейки"}
    calls_for: [rail_flaw_detection]
    source: *flaws
