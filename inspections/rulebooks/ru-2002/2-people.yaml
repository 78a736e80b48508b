certificates:
  knowledge_test:
    label: {en: Knowledge test, ru: Проверка знаний, uk: Перевірка знань}
    valid_months: 36
    source: {doc: ru-model, clause: "89, 206", standing: provisional}
  driver_knowledge_test:
    label: {en: Driver’s knowledge test, ru: Проверка знаний машиниста, uk: Перевірка знань машиніста}
    valid_months: 24
    source: {doc: ru-2002, clause: 18.36, standing: commentary}
  car_inspection:
    label: {en: Right to inspect cars, ru: Право осмотра вагонов, uk: Право огляду вагонів}
    source: {doc: ru-2002, clause: 14.5, standing: commentary}
  wheelset_examination:
    label: {en: Right to examine wheelsets, ru: Право освидетельствования колёсных пар, uk: Право опосвідчення колісних пар}
    counts_as: [wheelset_inspection]
    source: {doc: ru-2002, clause: 12.4}
  wheelset_inspection:
    label: {en: Right to inspect wheelsets, ru: Право осмотра колёсных пар, uk: Право огляду колісних пар}
    source: {doc: ru-2002, clause: 12.4, standing: commentary}
  axle_testing:
    label: {en: Appointed to test axles, ru: Допуск к контролю осей, uk: Допуск до контролю осей}
    source: {doc: ru-2002, clause: 12.4, standing: commentary}
  readiness_list:
    label: {en: Listed to report track readiness, ru: Допуск к докладу о готовности пути, uk: Допуск до доповіді про готовність колії}
    source: {doc: ru-2002, clause: 7.14}
  switching_test:
    label: {en: Knowledge test for switching traction power, ru: Проверка знаний по переключениям в контактной сети, uk: Перевірка знань із перемикань у контактній мережі}
    valid_months: 6
    source: {doc: ru-2002, clause: 7.12, standing: commentary}
  plant_test:
    label: {en: Knowledge test for operating plant, ru: Проверка знаний по управлению электромеханическими устройствами, uk: Перевірка знань із керування електромеханічними пристроями}
    valid_months: 24
    source: {doc: ru-2002, clause: 9.10, standing: commentary}
  traffic_plant_test:
    label: {en: "Knowledge test for operating plant, traffic service", ru: "Проверка знаний по управлению электромеханическими устройствами, служба движения", uk: "Перевірка знань із керування електромеханічними пристроями, служба руху"}
    valid_months: 12
    source: {doc: ru-2002, clause: 9.10, standing: commentary}

posts:
  fitter:
    label: {en: Fitter, ru: Слесарь, uk: Слюсар}
    rights: &crew [report, record]
    certificate: knowledge_test
  gang_leader:
    label: {en: Gang leader, ru: Бригадир, uk: Бригадир}
    rights: &supervisor [report, record, supervise, register]
    certificate: knowledge_test
    reports_to: [depot_head]
  foreman:
    label: {en: Foreman, ru: Мастер, uk: Майстер}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [depot_head]
  wheel_engineer:
    label: {en: Wheel engineer, ru: Инженер по колёсным парам, uk: Інженер з колісних пар}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [depot_head]
  als_technician:
    label: {en: On-board АЛС-АРС technician, ru: Электромеханик поездных устройств АЛС-АРС, uk: Електромеханік поїзних пристроїв АЛС-АРШ}
    rights: *crew
    certificate: knowledge_test
  acceptor:
    label: {en: Rolling-stock acceptor, ru: Приёмщик подвижного состава, uk: Приймальник рухомого складу}
    rights: *crew
    certificate: knowledge_test
  driver:
    label: {en: Driver, ru: Машинист, uk: Машиніст}
    rights: [report]
    certificate: driver_knowledge_test
  driver_instructor:
    label: {en: Driver instructor, ru: Машинист-инструктор, uk: Машиніст-інструктор}
    rights: *crew
    certificate: driver_knowledge_test
  depot_head:
    label: {en: Head or deputy head of a depot, ru: Начальник электродепо или заместитель, uk: Начальник електродепо або заступник}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [service_head]
  track_worker:
    label: {en: Track worker, ru: Монтёр пути, uk: Монтер колії}
    rights: *crew
    certificate: knowledge_test
  assistant_track_foreman:
    label: {en: Assistant track foreman, ru: Помощник дорожного мастера, uk: Помічник майстра шляхового}
    rights: *crew
    certificate: knowledge_test
    reports_to: [track_foreman]
  track_foreman:
    label: {en: Track foreman, ru: Дорожный мастер, uk: Майстер шляховий}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [district_head]
  assistant_tunnel_foreman:
    label: {en: Assistant tunnel foreman, ru: Помощник тоннельного мастера, uk: Помічник майстра тунельного}
    rights: *crew
    certificate: knowledge_test
    reports_to: [tunnel_foreman]
  tunnel_foreman:
    label: {en: Tunnel foreman, ru: Тоннельный мастер, uk: Майстер тунельний}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [district_head]
  escalator_operator:
    label: {en: Escalator operator, ru: Машинист эскалатора, uk: Машиніст ескалатора}
    rights: *crew
    certificate: knowledge_test
  escalator_foreman:
    label: {en: Escalator foreman, ru: Мастер эскалаторной службы, uk: Майстер ескалаторної служби}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [district_head]
  electromechanic:
    label: {en: Electromechanic, ru: Электромеханик, uk: Електромеханік}
    rights: *crew
    certificate: knowledge_test
    reports_to: [senior_electromechanic]
  senior_electromechanic:
    label: {en: Senior electromechanic, ru: Старший электромеханик, uk: Старший електромеханік}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [district_head]
  duty_officer:
    label: {en: Station duty officer, ru: Дежурный по станции, uk: Черговий по станції}
    rights: *crew
    certificate: knowledge_test
  station_master:
    label: {en: Station master, ru: Начальник станции, uk: Начальник станції}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [service_head]
  dispatcher:
    label: {en: Dispatcher, ru: Диспетчер, uk: Диспетчер}
    rights: [report, dispatch]
    certificate: knowledge_test
  district_head:
    label: {en: Head or deputy head of a district, ru: Начальник дистанции или заместитель, uk: Начальник дистанції або заступник}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [service_head]
  service_head:
    label: {en: Head of a service, ru: Начальник службы, uk: Начальник служби}
    rights: *supervisor
    certificate: knowledge_test
    reports_to: [metro_head]
  metro_head:
    label: {en: Head or chief engineer of the metro, ru: Начальник или главный инженер метрополитена, uk: Начальник або головний інженер метрополітену}
    rights: *supervisor
    certificate: knowledge_test
  administrator:
    label: {en: Administrator, ru: Администратор, uk: Адміністратор}
    rights: [administer, register]
  auditor:
    label: {en: Auditor, ru: Ревизор, uk: Ревізор}
    rights: [audit]

roles:
  worker:
    label: {en: Worker, ru: Исполнитель, uk: Виконавець}
    meaning: performed
    right: record
  supervisor:
    label: {en: Supervisor, ru: Руководитель, uk: Керівник}
    meaning: approved
    right: supervise
  countersigner:
    label: {en: Supervisor or duty officer, ru: Руководитель или дежурный, uk: Керівник або черговий}
    meaning: checked
    right: supervise
    posts: [duty_officer]
  inspecting_fitter:
    label: {en: Fitter with the right to inspect, ru: Слесарь с правом осмотра, uk: Слюсар із правом огляду}
    meaning: performed
    posts: [fitter]
    certificate: car_inspection
  als_responsible:
    label: {en: Person responsible for АЛС-АРС, ru: Ответственный за АЛС-АРС, uk: Відповідальний за АЛС-АРШ}
    meaning: checked
    posts: [als_technician]
    when: passport.als_fitted
  depot_foreman:
    label: {en: Foreman or gang leader, ru: Мастер или бригадир, uk: Майстер або бригадир}
    meaning: approved
    posts: [foreman, gang_leader]
  receiving_foreman:
    label: {en: Foreman or senior foreman, ru: Мастер или старший мастер, uk: Майстер або старший майстер}
    meaning: approved
    posts: [foreman]
  acceptor:
    label: {en: Rolling-stock acceptor, ru: Приёмщик подвижного состава, uk: Приймальник рухомого складу}
    meaning: performed
    posts: [acceptor]
  metro_head:
    label: {en: Head of the metro, ru: Начальник метрополитена, uk: Начальник метрополітену}
    meaning: approved
    posts: [metro_head]
  accepting_driver:
    label: {en: Driver, ru: Машинист, uk: Машиніст}
    meaning: performed
    posts: [driver, driver_instructor]
  checking_driver:
    label: {en: Driver, ru: Машинист, uk: Машиніст}
    meaning: checked
    posts: [driver, driver_instructor]
  axle_tester:
    label: {en: Worker appointed to test axles, ru: Работник с допуском к контролю осей, uk: Працівник із допуском до контролю осей}
    meaning: performed
    right: record
    certificate: axle_testing
  wheel_supervisor:
    label: {en: Wheel engineer or foreman, ru: Инженер по колёсным парам или мастер, uk: Інженер з колісних пар або майстер}
    meaning: approved
    posts: [wheel_engineer, foreman]
    certificate: wheelset_inspection
  wheel_inspector:
    label: {en: Worker with the right to inspect wheelsets, ru: Работник с правом осмотра колёсных пар, uk: Працівник із правом огляду колісних пар}
    meaning: performed
    right: record
    certificate: wheelset_inspection
  wheelset_examiner:
    label: {en: Certified wheelset examiner, ru: Работник с правом освидетельствования, uk: Працівник із правом опосвідчення}
    meaning: performed
    right: record
    certificate: wheelset_examination
  track_foreman:
    label: {en: Track foreman, ru: Дорожный мастер, uk: Майстер шляховий}
    meaning: performed
    posts: [track_foreman]
  senior_electromechanic:
    label: {en: Senior electromechanic, ru: Старший электромеханик, uk: Старший електромеханік}
    meaning: performed
    posts: [senior_electromechanic]
  station_master:
    label: {en: Station master, ru: Начальник станции, uk: Начальник станції}
    meaning: approved
    posts: [station_master]
  escalator_operator:
    label: {en: Escalator operator, ru: Машинист эскалатора, uk: Машиніст ескалатора}
    meaning: performed
    posts: [escalator_operator]
  district_head:
    label: {en: Head or deputy head of the district, ru: Начальник дистанции или заместитель, uk: Начальник дистанції або заступник}
    meaning: performed
    posts: [district_head]
  track_district_head:
    label: {en: Head of the track district, ru: Начальник дистанции пути, uk: Начальник дистанції колії}
    meaning: performed
    posts: [district_head]
  tunnel_district_head:
    label: {en: Head of the tunnel district, ru: Начальник дистанции тоннельных сооружений, uk: Начальник дистанції тунельних споруд}
    meaning: checked
    posts: [district_head]
  signalling_district_head:
    label: {en: Head of the signalling district, ru: Начальник дистанции сигнализации, uk: Начальник дистанції сигналізації}
    meaning: checked
    posts: [district_head]
  traffic_district_head:
    label: {en: Head of the traffic district, ru: Начальник дистанции движения, uk: Начальник дистанції руху}
    meaning: checked
    posts: [district_head]
  tunnel_foreman:
    label: {en: Tunnel foreman, ru: Тоннельный мастер, uk: Майстер тунельний}
    meaning: performed
    posts: [tunnel_foreman]
  driver_instructor:
    label: {en: Driver instructor, ru: Машинист-инструктор, uk: Машиніст-інструктор}
    meaning: checked
    posts: [driver_instructor]
  depot_witness:
    label: {en: Depot foreman, ru: Мастер электродепо, uk: Майстер електродепо}
    meaning: checked
    posts: [foreman]
  depot_head:
    label: {en: Head or deputy head of the depot, ru: Начальник электродепо или заместитель, uk: Начальник електродепо або заступник}
    meaning: checked
    posts: [depot_head]
  requester:
    label: {en: Requester, ru: Заявитель, uk: Заявник}
    meaning: performed
    right: report
  dispatcher:
    label: {en: Dispatcher, ru: Диспетчер, uk: Диспетчер}
    meaning: approved
    right: dispatch
  work_leader:
    label: {en: Work leader, ru: Руководитель работ, uk: Керівник робіт}
    meaning: performed
    posts: [assistant_track_foreman, track_foreman, assistant_tunnel_foreman, tunnel_foreman, electromechanic, senior_electromechanic, district_head, service_head, metro_head]
  track_service:
    label: {en: For the track service, ru: От службы пути, uk: Від служби колії}
    meaning: checked
    posts: [assistant_track_foreman, track_foreman, district_head, service_head]
  section_foreman:
    label: {en: Listed track foreman, ru: Дорожный мастер из утверждённого списка, uk: Майстер шляховий із затвердженого списку}
    meaning: performed
    posts: [assistant_track_foreman, track_foreman]
    certificate: readiness_list
  duty_consent:
    label: {en: Station duty officer, ru: Дежурный по станции, uk: Черговий по станції}
    meaning: approved
    posts: &on_duty [duty_officer, station_master]
    when: not passport.dispatcher_control
  dispatcher_consent:
    label: {en: Dispatcher, ru: Диспетчер, uk: Диспетчер}
    meaning: approved
    right: dispatch
    when: passport.dispatcher_control
  receiver:
    label: {en: Duty officer or dispatcher, ru: Дежурный или диспетчер, uk: Черговий або диспетчер}
    meaning: performed
    posts: *on_duty
    right: dispatch
  sender:
    label: {en: Sender of the message, ru: Передавший телефонограмму, uk: Хто передав телефонограму}
    meaning: acknowledged
    right: report
  outgoing_officer:
    label: {en: Officer going off duty, ru: Сдающий дежурство, uk: Хто здає чергування}
    meaning: performed
    posts: *on_duty
  incoming_officer:
    label: {en: Officer coming on duty, ru: Принимающий дежурство, uk: Хто приймає чергування}
    meaning: acknowledged
    posts: *on_duty
  escalator_staff:
    label: {en: Escalator operator or foreman, ru: Машинист или мастер эскалаторов, uk: Машиніст або майстер ескалаторів}
    meaning: performed
    posts: [escalator_operator, escalator_foreman]
  escalator_foreman:
    label: {en: Escalator foreman, ru: Мастер эскалаторной службы, uk: Майстер ескалаторної служби}
    meaning: performed
    posts: [escalator_foreman]
  commission_chair:
    label: {en: Head or deputy head of the district, ru: Начальник дистанции или заместитель, uk: Начальник дистанції або заступник}
    meaning: approved
    posts: [district_head]
  informed_dispatcher:
    label: {en: Dispatcher, ru: Диспетчер, uk: Диспетчер}
    meaning: acknowledged
    right: dispatch
