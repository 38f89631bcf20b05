"""The words of headers, by what they name. Case and accents do not matter.

A * stands for the start or the end of a longer word. Chinese, Japanese and Korean words are found
inside longer ones.
"""

from __future__ import annotations

#: Names of a coordinate or a height. X, Y, R and H say nothing of direction by themselves.
AXES = {
    "easting": "easting eastings e east rechtswert rechts rw ostwert ost o est este oost oosting "
    "öst øst østlig östlig aust austur leste itä itäkoordinaatti ida wschód východ kelet doğu sağa "
    "istok timur восток схід изток 东 東 东坐标 横坐标 橫坐標 東距",
    "northing": "northing northings n north hochwert hoch hw nordwert nord norte noord norr "
    "nordlig norður pohjoinen pohjoiskoordinaatti põhi północ sever észak kuzey yukarı sjever "
    "utara север північ 北 北坐标 纵坐标 縱坐標 北距",
    "longitude": "longitude lon long lng l länge laenge längengrad longitud longitudine lengte "
    "lengtegraad lengde lengdegrad længde længdegrad pituus pituusaste długość délka dĺžka pikkus "
    "garums ilguma dolžina дължина kinhđộ hosszúság boylam bujur dužina λ lambda долгота довгота "
    "μήκος 经度 経度 經度 东经 東経 경도",
    "latitude": "latitude lat b breite breitengrad latitud latitudine breedte breedtegraad bredde "
    "breddegrad leveys leveysaste szerokość šířka szélesség enlem lintang širina φ phi широта "
    "laius platums platuma ширина vĩđộ πλάτος 纬度 緯度 北纬 北緯 위도",
    "x": "x х xcoord coordx xkoord abscisse",
    "y": "y у ψ ycoord coordy ykoord ordonnée",
    "r": "r",
    "h": "h",
    "height": "height heights ht hgt z zcoord h н elevation elevations elev el altitude alt level "
    "rl höhe hoehe kote kota kot cota cote quota altura altitud altitudine altezza elevación "
    "elevação elevazione hauteur hoogte höjd høyde høgd højde hæð korkeus kõrgus augstums aukštis "
    "wysokość rzędna výška magasság visina višina înălțime yükseklik rakım tinggi elevasi nivel "
    "niveau nap moh möh masl msnm geländehöhe normalhöhe meereshöhe seehöhe punkthöhe высота "
    "отметка отм висота височина кота υψόμετρο 高程 高度 海拔 标高 標高 大地高 正常高 楕円体高 "
    "표고 높이 고도 지반고 正高 水准高 地盤高 υψόμ відмітка позначка выс wys yük yüksekliği kotu "
    "alti altimétrie korko nivå ketinggian caođộ độcao gok nhn dhhn ngf aod ahd dvr mbf bpv "
    "maaiveld *höhe *hoehe *hoogte *höjd *høyde *højde *kote *korkeus *magasság ύψος markhöjd "
    "peil גובה الارتفاع ارتفاع المنسوب منسوب",
}

#: What else a column may hold.
OTHERS = {
    "name": "point points pt pnt pkt punkt* punto ponto punt piste bod nokta pont no nr num number "
    "nummer numer numero id pid name nom nome nombre naam namn navn nimi nazwa název číslo station "
    "stn ref fid точка пункт номер имя 点号 点名 序号 编号 点番 測点 σημείο",
    "code": "code kode kod koodi codigo codice description desc note layer type art код описание "
    "编码 代码 备注 κωδικός aspect side facing exposition",
    "zone": "zone zona zon sone fuseau huso fuso strefa pásmo vyöhyke kaista dilim streifen "
    "utmzone meridianstreifen fus cona tsoon múi зона зоны зони ζώνη 带号 分带 帶號 分帶 ゾーン",
    "hemisphere": "hemisph* hemisf* emisfer* halbkugel* hemi hem ns полушарие 半球 "
    "halvkula halvkule halfrond półkula polokoule yarımküre півкуля",
    "quadrant": "quadrant* cuadrante kwadrant kvadrant квадрант",
    "band": "band banda bande",
    "minutes": "min mins minute* minuto* minuti sec secs second* sek sekund* seg segundo* мин сек "
    "хв primi dakika saniye perc menit detik 分 秒",
    "observation": "hz ha va za sd hd zenit* cenit* slope azimut* bearing distance distancia "
    "distanza dist schrägstrecke schrägdistanz strecke richtung horizontalwinkel vertikalwinkel "
    "angle angulo winkel угол расстояние 水平角 竖直角 天顶距 斜距 平距 鉛直角 ang angolo ángulo "
    "distância odległość kąt vinkel",
    # Such a word makes a column one about a coordinate or a height, and not the thing itself.
    "about": "sd std stdev stddev sdev dev sigma σ err error* erro errore erreur rms rmse delta d "
    "δ diff* acc accura* prec precis* uncert* incert* qual* cq resid* tol toler* offset corr "
    "correc* genauigkeit* fehler abw* standardabw* nauwkeurig* noggrann* nøyaktig* nøjagtig* "
    "osäkerhet tarkkuus dokładno* błąd přesnost* chyba odchyl* hassasiyet* doğruluk* hata* "
    "exactitud écart desv* pontosság точност* погрешност* ошибка ско скп 精度 误差 誤差 偏差 高差 "
    "emq sqm kq spredning medelfel middelfejl keskivirhe *fehler *genauigkeit eroare hiba *hiba "
    "viga ketelitian akurasi грешка похибка ακρίβεια 残差 오차 정밀도 attr",
    # And such a word makes a height that of a thing.
    "thing": "ant anten* instr* inst hi rod pole staff target prism* refle* stab jalon canne "
    "bastón bastão baliza palina mira tyczk* výtyčk* stång stang sauva alet aparato appareil "
    "strument* cíle přístroj* ziel* tree* baum* arbre* árbol* árvore albero boom building* "
    "gebäude* bâtiment edificio wall fence mast tower crown eau wasser agua sign kerb curb mauer "
    "zaun mur muro poste mât geoid* undul* ondul* agl depth water noise battery signal confidence "
    "mm cm антенн* инструмент* прибор* вех* отражател* дерев* здани* геоид* 天线 仪器 杆 镜 目标 "
    "树 建筑 异常 アンテナ 器械 ジオイド 天線 儀器 안테나 기계 voyant tourillon* stabh* sikte* "
    "signal* koje* lustra hranolu stroje prizm* műszer* jel alat aparat* wuchs* kronen* stamm* "
    "träd* mauer* zaun* wand* bau* raum* durchfahrt* наведения прилад* κεραίας στόχου οργάνου "
    "object objekt* hub naben* lichtpunkt* aboveground übergrund übergelände überboden dessusdusol "
    "sobreelsuelo надземлей",
    # These are never the height of a thing.
    "elevation": "z elevation elev rl cota kot kote quota rzędna отметка 高程 标高 標高",
    "ground": "ground gelände* gok terrain terreno terreng* terræn* maaiveld* teren* arazi "
    "markhöjd maanpinta земли 地面 地盤",
    # These say what a height is measured from.
    "datum": "gps gnss rtk nap ellips* elips* ellipso* ell ortho* orto* normal* msl amsl asl sea "
    "above ground terrain gelände nn nhn dhhn ü über aod od odn ahd navd ngvd ngf ign egm dvr rh "
    "landes* gebrauchs* bpv evrf kron wgs etrs grid absolut* nadmořská npm slm абс* балт* эллипс* "
    "reduced",
    # And these say nothing.
    "filler": "m metre metres meter meters metros ft feet usft us м 米 deg degree degrees grad "
    "grados dd dms decimal coord* koord* coörd* координат* wert value değer de du di da la of the "
    "in 坐标 座標 坐標 좌표",
}

#: These are written as several words, and listed above as one.
PHRASES = (
    "cao_độ độ_cao kinh_độ vĩ_độ above_ground über_grund über_gelände über_boden dessus_du_sol "
    "sobre_el_suelo над_землей"
)

#: Words that show the language of a header, by its letters for north, south, east and west.
LANGUAGES = {
    "NSOW": "länge laenge längengrad breite breitengrad höhe punkt punktnummer punktnr pktnr pkt",
    "NZOW": "lengte breedte hoogte",
    "NSOV": "höjd namn punkt punktnr bredde lengde længde",
    "NSEO": "punto ponto vértice nombre seg nome nom estación longitudine cota quota altura sommet",
    "SJVZ": "šířka délka dĺžka bod",
    "KGDB": "enlem boylam nokta",
    "ÉDKW": "szélesség hosszúság",
}

TOTALS = "total totals totale totaal sum summe summa suma somme gesamt toplam итого 合计 合計"
